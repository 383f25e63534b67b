package account_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func TestAHashOfAnotherCostIsReplacedAtLoginAndEndsNoSession(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	cost := func() int {
		cost, err := bcrypt.Cost([]byte(a.User(who.ID).PasswordHash))
		testkit.Must(t, err)
		return cost
	}
	wantEqual(t, "cost", cost(), 4)

	a.Restart(testkit.Env("BCRYPT_COST=5"))
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)

	wantEqual(t, "cost", cost(), 5)
	a.profile(who).Expect(http.StatusOK)
}

func TestAPasswordDoesNotAge(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.SignUp(ownerPhone)

	a.Advance(10 * 365 * 24 * time.Hour)
	testkit.Must(t, a.Server.Sweep())

	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestAllOfALongPasswordCounts(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "MOBILE_PASSWORD_MAX=64")
	first72Bytes := strings.Repeat("م", 36)
	a.verify(ownerPhone, a.start(ownerPhone, first72Bytes+"ف")).Expect(http.StatusOK)

	a.login(ownerPhone, first72Bytes).Refused(http.StatusUnauthorized, "invalid_credentials")
	a.login(ownerPhone, first72Bytes+"ح").Refused(http.StatusUnauthorized, "invalid_credentials")
	a.login(ownerPhone, first72Bytes+"ف").Expect(http.StatusOK)
}

func TestAnUnknownAccountCostsAHashToo(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.SignUp(ownerPhone)
	a.Server.Core.Accounts.Passwords.Close() // from here on, whatever needs a hash fails

	known, unknown := a.login(ownerPhone, rivalPassword), a.login(sparePhone, rivalPassword)

	if unknown.Status < http.StatusInternalServerError || unknown.Body != known.Body {
		t.Errorf("an unknown account got %d %s, and a known one %s", unknown.Status, unknown.Body, known.Body)
	}
}

func TestChangingAPasswordEndsTheOtherSessionsAndItsCodes(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	here := a.SignUp(ownerPhone)
	there := a.accountOf(a.login(ownerPhone, testkit.Password))
	a.forget(ownerPhone)
	code := a.Code(ownerPhone)

	body := testkit.Body{"current_password": testkit.Password, "password": "brand-new-pass"}
	a.Put("/api/profile/update-password", body, here.Auth()).Expect(http.StatusOK)

	a.profile(here).Expect(http.StatusOK)
	a.profile(there).Refused(http.StatusUnauthorized, "unauthenticated")
	a.reset(ownerPhone, code, rivalPassword).Refused(http.StatusUnprocessableEntity, "code_invalid")
}

func TestAResetEndsEverySession(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who, bystander := a.SignUp(ownerPhone), a.SignUp(sparePhone)
	a.profile(who).Expect(http.StatusOK)

	a.regain(ownerPhone, "brand-new-pass")

	a.profile(who).Refused(http.StatusUnauthorized, "unauthenticated")
	a.Post("/api/token/refresh", nil, who.Auth()).Refused(http.StatusUnauthorized, "unauthenticated")
	a.profile(bystander).Expect(http.StatusOK)
}

func TestCommonPasswordsAreRefusedOnRequest(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "REJECT_COMMON_PASSWORDS=on")
	const want = `{"data": null, "status": "fail", "message": "This password is too common. Choose another.",
		"errors": {"password": ["This password is too common. Choose another."]}}`
	a.register(ownerPhone, "Password").Is(http.StatusUnprocessableEntity, want)

	who := a.SignUp(ownerPhone)
	a.Put("/api/profile/update-password", testkit.Body{"current_password": testkit.Password, "password": "12345678"}, who.Auth()).
		Is(http.StatusUnprocessableEntity, want)
	a.forget(ownerPhone)
	code := a.Code(ownerPhone)
	a.reset(ownerPhone, code, "iloveyou").Is(http.StatusUnprocessableEntity, want)
	a.reset(ownerPhone, code, "brand-new-pass").Expect(http.StatusOK)
}

func TestCommitsAreSyncedToDisk(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	var level int
	testkit.Must(t, a.Server.NonconcurrentDB().NewQuery("PRAGMA synchronous").Row(&level))
	wantEqual(t, "PRAGMA synchronous, where FULL is 2", level, 2)
}

func TestASignUpWhoseMessageCannotBeStoredLeavesNothing(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	testkit.Must(t, store.Exec(a.Server, "CREATE TRIGGER broken BEFORE INSERT ON outbox BEGIN SELECT RAISE(ABORT, 'broken'); END"))

	a.register(ownerPhone, testkit.Password).Refused(http.StatusInternalServerError, "internal_error")

	for _, table := range []string{"users", "_codes", "_code_sends", "_counters", "audit_events"} {
		wantEqual(t, "rows in "+table, a.Count(table), 0)
	}
}
