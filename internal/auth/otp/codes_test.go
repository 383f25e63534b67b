package otp_test

import (
	"net/http"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	lina = "+963944567890"
	omar = "+963955123456"

	register    = "/api/auth/register"
	verify      = "/api/auth/verify"
	forget      = "/api/password/forget"
	checkReset  = "/api/password/verify"
	reset       = "/api/password/reset"
	sendSignIn  = "/api/auth/code/send"
	signIn      = "/api/auth/code/verify"
	neverACode  = "1234567"
	ok, refused = http.StatusOK, http.StatusUnprocessableEntity
	forbidden   = http.StatusForbidden
	tooMany     = http.StatusTooManyRequests
)

// ask calls a route that sends a code.
func ask(k *testkit.Kit, path, phone string, headers ...testkit.Header) *testkit.Reply {
	return k.Post(path, testkit.Body{"phone": phone, "password": testkit.Password}, append(headers, testkit.AsClient)...)
}

func codeFrom(k *testkit.Kit, path, phone string) string {
	ask(k, path, phone).Expect(ok)
	return k.Code(phone)
}

// enter calls a route that takes a code.
func enter(k *testkit.Kit, path, phone, code string) *testkit.Reply {
	return k.Post(path, testkit.Body{"phone": phone, "code": code, "password": testkit.Password}, testkit.AsClient)
}

func wantRows(t *testing.T, k *testkit.Kit, want int, from string, args ...any) {
	t.Helper()
	if got := k.Count(from, args...); got != want {
		t.Errorf("%s: %d rows, want %d", from, got, want)
	}
}

func TestACodeHasSixDigitsOrAsFewAsFour(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for phone, length := range map[string]int{lina: 4, omar: 6} {
		k.Restart(testkit.Env("CODE_LENGTH=" + strconv.Itoa(length)))
		code := codeFrom(k, sendSignIn, phone)
		if len(code) != length {
			t.Errorf("%s is not %d digits", code, length)
		}
		enter(k, signIn, phone, code).Expect(ok)
	}
}

func TestACodeLivesFiveMinutes(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	inTime, late := codeFrom(k, register, lina), codeFrom(k, register, omar)

	k.Advance(5*time.Minute - time.Second)
	enter(k, verify, lina, inTime).Expect(ok)
	k.Advance(time.Second)
	enter(k, verify, omar, late).Refused(refused, "code_invalid")
}

func TestACodeAllowsFiveGuessesOverItsRoutesAndARestart(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.SignUp(lina)
	code := codeFrom(k, forget, lina)
	for range 2 {
		enter(k, checkReset, lina, neverACode).Expect(refused)
		enter(k, reset, lina, neverACode).Expect(refused)
	}
	k.Restart()
	enter(k, checkReset, lina, code).Expect(ok)

	enter(k, checkReset, lina, neverACode).Expect(refused)
	enter(k, reset, lina, code).Refused(refused, "code_invalid")
}

func TestANewCodeKillsTheOldOne(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s", "CODE_RESEND=new"))
	old := codeFrom(k, sendSignIn, lina)
	latest := old
	for latest == old {
		latest = codeFrom(k, sendSignIn, lina)
	}

	enter(k, signIn, lina, old).Refused(refused, "code_invalid")
	enter(k, signIn, lina, latest).Expect(ok)
}

// Both test numbers have the same digits, so only the binding can refuse them.
func TestACodeIsBoundToItsAccountPurposeAndDestination(t *testing.T) {
	t.Parallel()
	const code, wanted, other = "123456", "+963944000001", "+963944000002"
	k := testkit.New(t, testkit.Env("TEST_NUMBERS="+wanted+"="+code+","+other+"="+code))
	owner, stranger := k.SignUp(lina), k.SignUp(omar)
	change := func(path, to string, as testkit.Account) *testkit.Reply {
		return k.Post("/api/profile/"+path, testkit.Body{"auth_type": "phone", "auth": to, "code": code}, as.Auth())
	}
	change("send/otp", wanted, owner).Expect(ok)

	change("update/auth", wanted, stranger).Refused(refused, "code_invalid")
	change("update/auth", other, owner).Refused(refused, "code_invalid")
	for _, path := range []string{verify, checkReset, reset, signIn} {
		enter(k, path, wanted, code).Refused(refused, "code_invalid")
	}

	change("send/otp", other, owner).Expect(ok) // which kills the code to the first number
	change("update/auth", wanted, owner).Refused(refused, "code_invalid")
	change("update/auth", other, owner).Expect(ok)
}

func TestAStoredCodeIsUselessWithoutTheSecret(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("SECRET=the-first-root-secret"))
	code := codeFrom(k, register, lina)

	k.Restart(testkit.Env("SECRET=the-second-root-secret"))
	wantRows(t, k, 0, "_outboxCodes")
	enter(k, verify, lina, code).Refused(refused, "code_invalid")

	k.Restart(testkit.Env("SECRET=the-first-root-secret"))
	enter(k, verify, lina, code).Expect(ok)
}

func TestTheCooldownIsPerDestinationAndPurpose(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	ask(k, forget, lina).Expect(ok)

	k.Advance(59 * time.Second)
	wantWait(t, ask(k, forget, "0944567890", testkit.From("198.51.100.7")), "code_cooldown", time.Second)
	ask(k, forget, omar).Expect(ok)
	ask(k, sendSignIn, lina).Expect(ok)

	k.Advance(time.Second)
	ask(k, forget, lina).Expect(ok)
}

func TestATestNumberHasAFixedCodeAndGetsNoSMS(t *testing.T) {
	t.Parallel()
	const reviewer = "+12025550123"
	k := testkit.New(t, testkit.Env("TEST_NUMBERS=٠٩٤٤٥٦٧٨٩٠=246810, +1 202 555 0123=1357", "SMS_ROUTES=SY=console", "RATE_LIMITS=on", "SMS_DAILY_LIMIT=1"))
	k.Next("MIFTAH_TEST_NUMBERS gives 2")
	ask(k, sendSignIn, omar).Expect(ok) // the day's budget is spent

	enter(k, signIn, reviewer, "1357").Refused(refused, "code_invalid") // not before it is asked for
	ask(k, sendSignIn, reviewer).Expect(ok)                             // although no route leads there
	enter(k, signIn, reviewer, "246810").Refused(refused, "code_invalid")
	enter(k, signIn, reviewer, "1357").Expect(ok)

	ask(k, forget, lina).Expect(ok)
	enter(k, reset, lina, "246810").Refused(refused, "code_invalid") // it has no account to reset
	ask(k, register, "0944 567 890").Expect(ok)
	enter(k, verify, lina, "246810").Expect(ok)

	wantRows(t, k, 0, "outbox WHERE recipient != ?", omar)
	if regexp.MustCompile(`\b(246810|1357)\b`).MatchString(k.Printed()) {
		t.Errorf("a fixed code was printed: %s", k.Printed())
	}
}
