package otp_test

import (
	"encoding/base64"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/altcha-org/altcha-lib-go/v2"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func solve(t *testing.T, k *testkit.Kit) altcha.Payload {
	t.Helper()
	challenge, err := k.Server.Core.Accounts.Codes.Challenges.Create()
	testkit.Must(t, err)
	solution, err := altcha.SolveChallenge(altcha.SolveChallengeOptions{Challenge: challenge, DeriveKey: altcha.DeriveKeyPBKDF2()})
	testkit.Must(t, err)
	return altcha.Payload{Challenge: challenge, Solution: *solution}
}

func encoded(p altcha.Payload) string {
	content, _ := json.Marshal(p)
	return base64.StdEncoding.EncodeToString(content)
}

func askWith(k *testkit.Kit, path, phone, payload string) *testkit.Reply {
	return k.Post(path, testkit.Body{"phone": phone, "password": testkit.Password, "altcha": payload}, testkit.AsClient)
}

func TestWithTheChallengeOnNoGuestGetsACodeWithoutOne(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CHALLENGE=on", "CODE_COOLDOWN=0s"))
	for i, path := range []string{register, resend, login, forget, sendSignIn} {
		ask(k, path, lina).Refused(forbidden, "challenge_required")
		wantRows(t, k, i, "outbox")
		askWith(k, path, lina, encoded(solve(t, k)))
		wantRows(t, k, i+1, "outbox")
	}
	ask(k, forget, omar).Refused(forbidden, "challenge_required")

	owner := k.Create(user.User{Phone: omar})
	ask(k, login, omar).Expect(ok)
	k.Post("/api/profile/send/otp", testkit.Body{"auth_type": "phone", "auth": number(1)}, owner.Auth()).Expect(ok)
}

func TestOnlyATrueLivingSolutionWorksAndOnlyOnce(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CHALLENGE=on"))
	good := solve(t, k)
	wrongKey, longer, renamed := good, good, good
	wrongKey.Solution.DerivedKey = good.Challenge.Parameters.KeyPrefix + strings.Repeat("0", 32)
	longer.Challenge.Parameters.ExpiresAt++
	renamed.Challenge.Parameters.Nonce = strings.Repeat("0", 32)
	for _, bad := range []string{"x", "e30=", "null", encoded(wrongKey), encoded(longer), encoded(renamed), encoded(solve(t, testkit.New(t)))} {
		askWith(k, forget, lina, bad).Refused(forbidden, "challenge_required")
	}

	replies := doors.Together(t, k.Client, 20, func(i int) doors.Call {
		return doors.Call{Path: sendSignIn, Body: testkit.Body{"phone": number(i), "altcha": encoded(good)}}
	})
	if len(replies[ok]) != 1 || len(replies[forbidden]) != 19 {
		t.Errorf("%d uses worked, and %d were refused", len(replies[ok]), len(replies[forbidden]))
	}
	testkit.Must(t, k.Server.Sweep())
	k.Restart()
	bare, _ := json.Marshal(good)
	askWith(k, forget, lina, string(bare)).Refused(forbidden, "challenge_required")

	late := solve(t, k)
	k.Advance(10*time.Minute + time.Second)
	testkit.Must(t, k.Server.Sweep())
	wantRows(t, k, 0, "_solved_challenges")
	for _, expired := range []altcha.Payload{good, late} {
		askWith(k, forget, lina, encoded(expired)).Refused(forbidden, "challenge_required")
	}
}

func TestSolvedChallengesRaiseAnAddressesLimitTenfold(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "CODES_PER_ADDRESS=1")
	askWith(k, register, number(0), "no solution").Expect(ok)
	ask(k, register, number(1)).Refused(tooMany, "too_many_codes")

	var payload string
	for i := 1; i < 10; i++ {
		askWith(k, register, number(i), payload).Refused(tooMany, "too_many_codes")
		payload = encoded(solve(t, k))
		askWith(k, sendSignIn, number(i), payload).Expect(ok)
	}
	wantWait(t, askWith(k, register, lina, encoded(solve(t, k))), "too_many_codes", time.Hour)
}
