package session_test

import (
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestASessionEndsAfterNinetyIdleDaysOrAYear(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	busy, idle := k.Create(user.User{Phone: lina}).Token, k.Create(user.User{Phone: omar}).Token
	use(k, idle).Expect(live)

	k.Advance(90*day - time.Second)
	use(k, busy).Expect(live)
	k.Advance(time.Second)
	use(k, idle).Refused(dead, "unauthenticated")

	k.Restart() // the last use is not only in memory
	for _, wait := range []time.Duration{89 * day, 89 * day, 89 * day, 8*day - time.Second} {
		k.Advance(wait)
		use(k, busy).Expect(live)
	}
	k.Advance(time.Second)
	use(k, busy).Refused(dead, "unauthenticated")
}

func TestRenewingCountsAsUseButDoesNotOutlastTheSession(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("SESSION_IDLE=2d", "SESSION_MAX_AGE=3d"))
	busy, idle := k.SignUp(lina).Token, k.SignUp(omar).Token

	for range 2 {
		k.Advance(day)
		busy = renewed(k, busy)
	}
	renew(k, idle).Expect(dead)
	k.Advance(day)
	renew(k, busy).Expect(dead)
}

func TestTheHourlySweepClearsDeadRowsAndNoLiveOnes(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("SESSION_IDLE=10d"))
	busy, idle := k.SignUp(lina).Token, k.SignUp(omar).Token
	k.Put("/api/profile/device", testkit.Body{"device_token": "push-1"}, testkit.Bearer(idle)).Expect(live)
	k.Post("/api/password/forget", testkit.Body{"phone": omar}, testkit.AsClient).Expect(live)
	sweep := func(want map[string]int) {
		t.Helper()
		testkit.Must(t, k.Server.Sweep())
		for rows, n := range want {
			if got := k.Count(rows); got != n {
				t.Errorf("%s: %d rows, want %d", rows, got, n)
			}
		}
	}
	const smsCounters = "_counters WHERE name LIKE 'sms %'"
	sweep(map[string]int{"sessions": 2, "_tokens": 2, "devices WHERE status": 1, "_codes": 1, "_code_sends": 3, smsCounters: 1})

	k.Advance(9 * day)
	busy = renewed(k, busy)
	k.Advance(day)
	sweep(map[string]int{"sessions": 1, "_tokens": 2, "devices WHERE NOT status": 1, "_codes": 0, "_code_sends": 0, smsCounters: 0})

	k.Advance(8 * day)
	busy = renewed(k, busy)
	k.Advance(2 * day)
	sweep(map[string]int{"sessions": 1, "devices": 0, "users": 2})
	use(k, renewed(k, busy)).Expect(live)

	for _, job := range k.Server.Cron().Jobs() {
		if job.Id() == "miftahSweep" && job.Expression() == "17 * * * *" {
			k.Advance(10 * day)
			job.Run()
		}
	}
	if n := k.Count("sessions") + k.Count("_tokens"); n != 0 {
		t.Errorf("the hourly job left %d rows", n)
	}
}

func TestTheSweepSparesASessionWhoseLastUseIsNotYetStored(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	token := k.Create(user.User{Phone: lina}).Token
	k.Advance(89 * day)
	use(k, token).Expect(live)
	k.Advance(2 * day)

	testkit.Must(t, k.Server.Sweep())

	use(k, token).Expect(live)
}
