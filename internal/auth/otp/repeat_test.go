package otp_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	resend = "/api/auth/send"
	login  = "/api/auth/login"
)

// wantCodes checks how many different codes a number was sent. It goes by their ids, since digits can recur.
func wantCodes(t *testing.T, k *testkit.Kit, want int, phone string) {
	t.Helper()
	wantRows(t, k, want, "(SELECT DISTINCT code_id FROM outbox WHERE recipient = ?)", phone)
}

func TestAResendRepeatsTheLivingCodeAtEveryDoor(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	first := codeFrom(k, register, lina)
	k.Advance(time.Minute)
	k.Restart()
	again := codeFrom(k, resend, lina)
	k.Advance(time.Minute)
	ask(k, login, lina).Expect(forbidden)
	if reminded := k.Code(lina); again != first || reminded != first {
		t.Errorf("got %s, %s and %s", first, again, reminded)
	}
	enter(k, verify, lina, first).Expect(ok)

	for path, door := range map[string]string{forget: reset, sendSignIn: signIn} {
		late := codeFrom(k, path, lina)
		k.Advance(time.Minute)
		codeFrom(k, path, lina)
		enter(k, door, lina, late).Expect(ok)
		enter(k, door, lina, late).Refused(refused, "code_invalid")
	}
}

func TestResendsStretchACodeToTenMinutesOrItsOwnLife(t *testing.T) {
	t.Parallel()
	const minute = time.Minute
	k := testkit.New(t)
	for i, tc := range []struct {
		ttl   string
		waits []time.Duration // before each resend
		codes int
		left  time.Duration // in the last
	}{
		{"5m", []time.Duration{4 * minute}, 1, 5 * minute},
		{"5m", []time.Duration{4 * minute, 4 * minute}, 1, 2 * minute},
		{"5m", []time.Duration{4 * minute, 4*minute + time.Second}, 2, 5 * minute},
		{"5m", []time.Duration{5 * minute}, 2, 5 * minute},
		{"30m", []time.Duration{28 * minute}, 1, 2 * minute},
		{"30m", []time.Duration{29 * minute}, 2, 30 * minute},
	} {
		if tc.ttl != "5m" {
			k.Restart(testkit.Env("CODE_TTL=" + tc.ttl))
		}
		k.SignUp(number(i))
		code := codeFrom(k, forget, number(i))
		for _, wait := range tc.waits {
			k.Advance(wait)
			code = codeFrom(k, forget, number(i))
		}
		wantCodes(t, k, 1+tc.codes, number(i))
		k.Advance(tc.left - time.Second)
		enter(k, checkReset, number(i), code).Expect(ok)
		k.Advance(time.Second)
		enter(k, checkReset, number(i), code).Refused(refused, "code_invalid")
	}
}

func TestARepeatBringsNoGuessesAndCostsAMessage(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "CODE_COOLDOWN=0s", "CODES_PER_HOUR=6")
	var code string
	for range 5 {
		code = codeFrom(k, sendSignIn, lina)
		enter(k, signIn, lina, neverACode).Expect(refused)
	}
	wantCodes(t, k, 1, lina)
	enter(k, signIn, lina, code).Refused(refused, "code_invalid")

	code = codeFrom(k, sendSignIn, lina)
	wantCodes(t, k, 2, lina)
	ask(k, sendSignIn, lina).Refused(tooMany, "too_many_codes")
	wantRows(t, k, 1, "_counters WHERE name LIKE 'sms %' AND value = 6")
	enter(k, signIn, lina, code).Expect(ok)
}

func TestANewSignUpGetsANewCode(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	codeFrom(k, register, lina)
	codeFrom(k, register, lina)
	wantCodes(t, k, 2, lina)
}

func TestTheDatabaseAloneCannotRepeatACode(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s", "SECRET=the-first-root-secret"))
	disk := func() (all []byte) {
		for _, name := range []string{"data.db", "data.db-wal"} {
			content, err := os.ReadFile(filepath.Join(k.Server.DataDir(), name))
			testkit.Must(t, err)
			all = append(all, content...)
		}
		return all
	}
	before := append(disk(), lina...) // which may hold the digits by chance
	code := codeFrom(k, sendSignIn, lina)
	if bytes.Contains(disk(), []byte(code)) && !bytes.Contains(before, []byte(code)) {
		t.Error("the code is on the disk")
	}

	testkit.Must(t, store.Exec(k.Server, "UPDATE _codes SET destination = ?", omar))
	codeFrom(k, sendSignIn, omar)
	wantRows(t, k, 2, "(SELECT DISTINCT code_id FROM outbox)")

	k.Restart(testkit.Env("SECRET=the-second-root-secret"))
	code = codeFrom(k, sendSignIn, omar)
	wantCodes(t, k, 2, omar)
	enter(k, signIn, omar, code).Expect(ok)
}

func TestACodeStoredWithoutItsDigitsWorksAndIsReplacedByAResend(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	code := codeFrom(k, register, lina)
	codeFrom(k, register, omar)
	testkit.Must(t, store.Exec(k.Server, "UPDATE _codes SET sealed = NULL"))

	enter(k, verify, lina, code).Expect(ok)
	enter(k, verify, omar, codeFrom(k, resend, omar)).Expect(ok)
	wantCodes(t, k, 2, omar)
}

func TestSendWithNoCodeUnderWayUsesUpNoResetCodes(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "CODES_PER_ADDRESS=100")
	k.SignUp(lina)
	k.Advance(day)
	for range 12 {
		for _, phone := range []string{lina, omar} {
			ask(k, resend, phone).Expect(ok)
			ask(k, resend, phone).Refused(tooMany, "code_cooldown")
		}
		k.Advance(time.Minute)
	}
	wantRows(t, k, 1, "outbox")

	for range 5 {
		codeFrom(k, forget, lina)
		ask(k, forget, omar).Expect(ok)
		k.Advance(time.Minute)
	}
	for _, phone := range []string{lina, omar} {
		wantWait(t, ask(k, resend, phone), "too_many_codes", 55*time.Minute)
	}
}

func TestAnOldSignUpGetsItsCodeFromSendButNoMoreThanTheBudget(t *testing.T) {
	t.Parallel()
	k := newLimited(t, "CODE_COOLDOWN=0s")
	codeFrom(k, register, lina)
	k.Advance(2 * time.Hour)

	// An unknown number is answered alike throughout.
	for _, path := range []string{resend, forget} {
		for range 7 {
			if got, want := ask(k, path, lina).Body, ask(k, path, omar).Body; got != want {
				t.Fatalf("%s: got %s, want %s", path, got, want)
			}
		}
	}
	wantRows(t, k, 1+5, "outbox")
	enter(k, verify, lina, k.Code(lina)).Expect(ok)
}

func TestSpellingsOfAnAddressShareItsCooldown(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(forget, testkit.Body{"email": "rana@bücher.example"}, testkit.AsClient).Expect(ok)
	k.Post(forget, testkit.Body{"email": "Rana@xn--bcher-kva.example"}, testkit.AsClient).Refused(tooMany, "code_cooldown")
}
