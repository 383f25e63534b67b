package otp_test

import (
	"fmt"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const day = 24 * time.Hour

// newLimited starts a server with limits on, an hour into a UTC day.
func newLimited(t *testing.T, settings ...string) *testkit.Kit {
	t.Helper()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"), testkit.Env(settings...))
	k.Advance(k.Now().Truncate(day).Add(day + time.Hour).Sub(k.Now()))
	return k
}

func number(i int) string { return fmt.Sprintf("+96394400%04d", i) }

func wantWait(t *testing.T, reply *testkit.Reply, code string, wait time.Duration) {
	t.Helper()
	if got := reply.Refused(tooMany, code).Header.Get("Retry-After"); got != strconv.Itoa(int(wait.Seconds())) {
		t.Errorf("Retry-After is %s, want %v", got, wait)
	}
}

func TestANumberGetsFiveCodesAnHourAndTenADayAcrossRestarts(t *testing.T) {
	t.Parallel()
	k := newLimited(t)
	k.Create(user.User{Phone: lina})
	withAndWithoutAnAccount := []string{lina, omar}

	for _, wait := range []time.Duration{55 * time.Minute, 23*time.Hour - 5*time.Minute} {
		for _, path := range []string{forget, sendSignIn, forget, "/api/auth/send", sendSignIn} {
			for _, phone := range withAndWithoutAnAccount {
				ask(k, path, phone).Expect(ok)
			}
			k.Advance(time.Minute)
		}
		k.Restart()
		for _, phone := range withAndWithoutAnAccount {
			wantWait(t, ask(k, forget, phone, testkit.From("198.51.100.7")).
				Is(tooMany, `{"data": null, "status": "fail", "message": "Too many codes were requested. Try again later."}`), "too_many_codes", wait)
		}
		k.Advance(wait)
	}
	ask(k, forget, lina).Expect(ok)
}

func TestAnAddressGetsThirtyCodesAnHour(t *testing.T) {
	t.Parallel()
	k := newLimited(t)
	k.Create(user.User{Phone: lina})
	for i := range 30 {
		ask(k, forget, number(i)).Expect(ok)
		if i < 5 {
			ask(k, forget, number(i)).Refused(tooMany, "code_cooldown") // a refusal spends nothing
		}
	}

	k.Advance(10 * time.Minute)
	for _, phone := range []string{lina, omar} {
		wantWait(t, ask(k, forget, phone), "too_many_codes", 50*time.Minute)
	}
	wantWait(t, ask(k, register, omar), "too_many_codes", 50*time.Minute)
	wantRows(t, k, 1, "users")
	ask(k, forget, lina, testkit.From("198.51.100.7")).Expect(ok)

	k.Advance(50 * time.Minute)
	ask(k, register, omar).Expect(ok)
}

func TestOnlyRealSMSSpendTheDailyBudgetWhichOutlastsARestart(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "SMS_DAILY_LIMIT=5", "SMS_RESERVE=0")
	k.Create(user.User{Phone: lina})
	byEmail := func(email string) {
		k.Post(register, testkit.Body{"email": email, "password": testkit.Password}, testkit.AsAdmin).Expect(ok)
	}
	warnings := func() (n int) {
		k.Restart() // which writes the logs out
		testkit.Must(t, k.Server.AuxDB().NewQuery("SELECT count(*) FROM _logs WHERE level = 4 AND instr(message, '80%')").Row(&n))
		return n
	}

	byEmail("rana@example.com")
	for i := range 3 {
		ask(k, forget, number(100+i)).Expect(ok)
		ask(k, register, number(i)).Expect(ok)
	}
	before := warnings()
	ask(k, register, number(3)).Expect(ok)
	at := warnings()
	ask(k, sendSignIn, number(4)).Expect(ok)
	if after := warnings(); before != 0 || at != 1 || after != 1 {
		t.Errorf("warnings at 60%%, 80%% and 100%%: %d, %d and %d", before, at, after)
	}

	testkit.Must(t, k.Server.Sweep())
	for _, phone := range []string{lina, omar} {
		wantWait(t, ask(k, forget, phone), "too_many_codes", 23*time.Hour)
	}
	byEmail("sami@example.com")

	k.Advance(23 * time.Hour)
	ask(k, forget, lina).Expect(ok)
}

func TestAThousandSignUpsSendNoMoreThanTheBudgetsAllow(t *testing.T) {
	t.Parallel()
	const perAddress, addresses = 30, 8
	signUps, daily := 1000, 100
	if testing.Short() {
		signUps, daily = 120, 40
	}
	provider := smstest.Webhook(t)
	k := newLimited(t, "SMS_WEBHOOK_URL="+provider.URL, "SMS_DAILY_LIMIT="+strconv.Itoa(daily), "SMS_RESERVE=0", "REQUESTS_PER_MINUTE=1000")
	flood := func(first, count int, addressOf func(i int) string) {
		var all sync.WaitGroup
		for worker := range addresses {
			all.Go(func() {
				for i := first + worker; i < first+count; i += addresses {
					if reply := ask(k, register, number(i), testkit.From(addressOf(i))); reply.Status != ok {
						reply.Refused(tooMany, "too_many_codes")
					}
				}
			})
		}
		all.Wait()
	}

	flood(0, signUps/2, func(int) string { return "198.51.100.7" })
	wantRows(t, k, perAddress, "outbox")

	flood(signUps/2, signUps/2, func(i int) string { return fmt.Sprintf("2001:db8:%x::1", i) })
	wantRows(t, k, daily, "outbox")
	wantRows(t, k, daily, "users")

	provider.Wait(daily)
	k.Server.Outbox.Stop(t.Context())
	if got := provider.Requests(); got != daily {
		t.Errorf("the provider was asked %d times, want %d", got, daily)
	}
}
