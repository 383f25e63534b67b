package otp_test

import (
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTheReserveTextsOnlyProvenNumbersAndAnswersAllAlike(t *testing.T) {
	t.Parallel()
	for _, setting := range []string{"SMS_DAILY_LIMIT=15", "SMS_COUNTRY_LIMITS=sy=15, *=100", "SMS_COUNTRY_LIMITS=*=15"} {
		k := newLimited(t, setting)
		unknown, pending := number(100), number(0)
		owner := k.Create(user.User{Phone: lina, PhoneProvenAt: k.Now()})
		k.Create(user.User{Phone: omar})
		early := codeFrom(k, sendSignIn, unknown)
		for i := range 11 {
			ask(k, register, number(i)).Expect(ok)
		}
		k.Advance(time.Minute)
		untilMidnight := 23*time.Hour - time.Minute

		wantWait(t, ask(k, register, number(50)), "too_many_codes", untilMidnight)
		k.Post("/api/profile/send/otp", testkit.Body{"auth_type": "phone", "auth": number(51)}, owner.Auth()).Refused(tooMany, "too_many_codes")
		probe := func(phone string) (seen string) {
			for _, path := range []string{forget, forget, sendSignIn, sendSignIn} {
				reply := ask(k, path, phone)
				seen += reply.Body + reply.Header.Get("Retry-After")
			}
			return seen
		}
		want := probe(lina)
		for _, phone := range []string{omar, unknown, pending} {
			if got := probe(phone); got != want || strings.Count(got, "success") != 2 {
				t.Errorf("%s, %s: got %s, want %s", setting, phone, got, want)
			}
		}
		wantRows(t, k, 14, "outbox")
		wantRows(t, k, 2, "outbox WHERE recipient = ?", lina)
		enter(k, signIn, unknown, early).Expect(ok) // a resend that was withheld does not kill it

		k.Advance(time.Minute)
		ask(k, resend, lina).Expect(ok)
		for _, phone := range []string{lina, omar, number(52)} {
			wantWait(t, ask(k, sendSignIn, phone), "too_many_codes", untilMidnight-time.Minute)
		}
		wantRows(t, k, 15, "outbox")
	}
}

func TestCountriesWithoutALimitOfTheirOwnShareOne(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "SMS_COUNTRY_LIMITS=SY=100,TR=0,*=2")
	ask(k, register, "+905321234567").Refused(tooMany, "too_many_codes")
	ask(k, register, "+4915123456789").Expect(ok)
	ask(k, register, "+962791234567").Expect(ok)
	testkit.Must(t, k.Server.Sweep())
	ask(k, register, "+9647901234567").Refused(tooMany, "too_many_codes")
	ask(k, register, lina).Expect(ok)

	k.Advance(2 * day)
	testkit.Must(t, k.Server.Sweep())
	wantRows(t, k, 0, "_counters WHERE name LIKE 'sms %'")
	ask(k, register, "+9647901234567").Expect(ok)
}

func TestNoticesToProvenNumbersUseHalfTheReserve(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "SMS_DAILY_LIMIT=4", "SMS_RESERVE=100")
	k.Edit(k.Create(user.User{Phone: omar}).ID, testkit.Body{"phone": number(100)})
	wantRows(t, k, 0, "outbox")
	for i := range 3 {
		k.Edit(k.Create(user.User{Phone: number(i), PhoneProvenAt: k.Now()}).ID, testkit.Body{"phone": number(200 + i)})
	}
	wantRows(t, k, 2, "outbox")

	k.Create(user.User{Phone: lina, PhoneProvenAt: k.Now()})
	enter(k, reset, lina, codeFrom(k, forget, lina)).Expect(ok)
}

func TestStartUpWarnsWhenEveryCountryCanBeTexted(t *testing.T) {
	t.Parallel()
	const gate = "SMS_HTTP_GATE_URL=https://gate.invalid/?to={to}&text={text}"
	for settings, want := range map[string]bool{
		"":                                     false,
		gate:                                   true,
		gate + " SMS_COUNTRY_LIMITS=SY=1800":   true,
		gate + " SMS_COUNTRY_LIMITS=*=100":     false,
		gate + " SMS_ROUTES=SY=gate;*=console": false,
	} {
		printed := testkit.New(t, testkit.Env(strings.Fields(settings)...)).Printed()
		if strings.Contains(printed, "Every country on earth") != want || strings.Contains(printed, "is not a setting") {
			t.Errorf("%s: %s", settings, printed)
		}
	}
}
