package account_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestBanDisableAndDeleteBiteOnTheNextRequest(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	for phone, c := range map[string]struct {
		edit   testkit.Body
		status int
		code   string
	}{
		"+963944000001": {testkit.Body{"is_banned": true}, http.StatusForbidden, "account_banned"},
		"+963944000002": {testkit.Body{"status": "disabled"}, http.StatusForbidden, "account_disabled"},
		"+963944000003": {testkit.Body{"deleted_at": a.Now()}, http.StatusUnauthorized, "unauthenticated"},
	} {
		who := a.SignUp(phone)
		a.profile(who).Expect(http.StatusOK) // now it is cached
		a.Edit(who.ID, c.edit)
		a.profile(who).Refused(c.status, c.code)
		a.Post("/api/token/refresh", nil, who.Auth()).Refused(c.status, c.code)
	}
}

func TestATimedBanLapsesByItself(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	a.Edit(who.ID, testkit.Body{"is_banned": true, "banned_until": a.Now().Add(10 * time.Minute)})

	a.Advance(10*time.Minute - time.Second)
	a.profile(who).Refused(http.StatusForbidden, "account_banned")
	a.login(ownerPhone, testkit.Password).Refused(http.StatusForbidden, "account_banned")

	a.Advance(time.Second)
	a.profile(who).Expect(http.StatusOK)
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestNoCodeRevivesABannedOrDisabledAccount(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	for phone, c := range map[string]struct {
		edit testkit.Body
		code string
	}{
		ownerPhone: {testkit.Body{"is_banned": true}, "account_banned"},
		sparePhone: {testkit.Body{"status": "disabled"}, "account_disabled"},
	} {
		who := a.SignUp(phone)
		a.forget(phone)
		resetCode := a.Code(phone)
		a.askCode(phone)
		signInCode := a.Code(phone)
		a.Edit(who.ID, c.edit)

		a.reset(phone, resetCode, rivalPassword).Refused(http.StatusUnprocessableEntity, "code_invalid")
		a.enterCode(phone, signInCode).Refused(http.StatusForbidden, c.code)
		a.register(phone, rivalPassword).Refused(http.StatusUnprocessableEntity, "already_taken")

		sent := a.sentTo(phone)
		a.forget(phone)
		a.askCode(phone)
		a.call("/api/auth/send", phone, testkit.Body{}).Expect(http.StatusOK)
		wantEqual(t, "messages", a.sentTo(phone), sent)
		a.login(phone, testkit.Password).Refused(http.StatusForbidden, c.code)
	}
}

func TestABannedSignUpCanBeNeitherVerifiedNorReplaced(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	code := a.start(ownerPhone, testkit.Password)
	pending, err := user.With(a.Server, user.Phone(ownerPhone), user.Clients)
	testkit.Must(t, err)
	a.Edit(pending[0].ID, testkit.Body{"is_banned": true})

	a.verify(ownerPhone, code).Refused(http.StatusForbidden, "account_banned")
	a.register(ownerPhone, testkit.Password).Refused(http.StatusUnprocessableEntity, "already_taken")
	wantEqual(t, "status", a.User(pending[0].ID).Status, user.Pending)
}

func TestEnablingAnAccountDoesNotReviveItsSessions(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	a.Edit(who.ID, testkit.Body{"status": "disabled"})
	a.Edit(who.ID, testkit.Body{"status": "active"})

	a.profile(who).Refused(http.StatusUnauthorized, "unauthenticated")
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestSavingAnOldCopyOfARecordDoesNotUndoABan(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	old, err := a.Server.FindRecordById(user.Collection, who.ID)
	testkit.Must(t, err)
	a.Edit(who.ID, testkit.Body{"is_banned": true})

	old.Set("name", "Lina")
	testkit.Must(t, a.Server.Save(old))

	wantEqual(t, "name", a.User(who.ID).Name, "Lina")
	a.profile(who).Refused(http.StatusForbidden, "account_banned")
}
