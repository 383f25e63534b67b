package account_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// withClaimant has an account with a proven email and an unproven phone, and a sign-in code to that phone.
func withClaimant(t *testing.T, settings ...string) (a mobileApp, claimant testkit.Account, code string) {
	t.Helper()
	a = newMobileApp(t, settings...)
	claimant = a.claim(ownerPhone, ownerEmail)
	a.prove(claimant, ownerEmail)
	a.askCode(ownerPhone)
	return a, claimant, a.Code(ownerPhone)
}

func (a mobileApp) enterCodeWith(code, password string, headers ...testkit.Header) *testkit.Reply {
	return a.call("/api/auth/code/verify", ownerPhone, testkit.Body{"code": code, "password": password}, headers...)
}

func TestAClaimantsPasswordOrBearerProvesThePhoneOnTheirAccount(t *testing.T) {
	t.Parallel()
	for _, byBearer := range []bool{false, true} {
		a, claimant, code := withClaimant(t)
		password, bearer := testkit.Password, a.SignUp(sparePhone).Auth() // an unrelated bearer is ignored
		if byBearer {
			password, bearer = "", claimant.Auth()
		}
		reply := a.enterCodeWith(code, password, bearer)

		wantEqual(t, "account", a.accountOf(reply).ID, claimant.ID)
		wantEqual(t, "is_new", reply.Text("data.is_new"), "false")
		wantEqual(t, "phone proven", a.User(claimant.ID).Proven(user.FieldPhone), true)
		a.profile(claimant).Expect(http.StatusOK)
		a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
		a.enterCodeWith(code, password, bearer).Refused(http.StatusUnprocessableEntity, "code_invalid")
	}
}

func TestAWrongPasswordBesideACodeIsAFailedLoginAndSparesTheCode(t *testing.T) {
	t.Parallel()
	a, claimant, code := withClaimant(t, "RATE_LIMITS=on")
	a.enterCodeWith("0"+code, testkit.Password).Refused(http.StatusUnprocessableEntity, "code_invalid")
	for range 5 {
		a.enterCodeWith(code, rivalPassword).Refused(http.StatusUnauthorized, "invalid_credentials")
	}
	a.enterCodeWith(code, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
	a.login(ownerPhone, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")

	a.Advance(time.Minute)
	wantEqual(t, "account", a.accountOf(a.enterCodeWith(code, testkit.Password)).ID, claimant.ID)
}

func TestAClaimantIsToldThatThePhoneHasGone(t *testing.T) {
	t.Parallel()
	a, claimant, code := withClaimant(t)
	reply := a.enterCodeWith(code, "", a.SignUp(sparePhone).Auth())

	wantEqual(t, "is_new", reply.Text("data.is_new"), "true")
	wantEqual(t, "the claimant's phone", a.User(claimant.ID).Phone, "")
	wantEqual(t, "notices", a.told(t, ownerEmail), "phone_removed")
	wantEqual(t, "notices to the number", a.told(t, ownerPhone), "")
}

func TestAnAccountsOtherIdentifierIsToldOfAFirstProof(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	mistyped := a.claim(ownerPhone, ownerEmail)

	wantEqual(t, "account", a.signInByCode(ownerPhone).ID, mistyped.ID)
	wantEqual(t, "notices", a.told(t, ownerEmail), "account_proven")
	wantEqual(t, "notices to the number", a.told(t, ownerPhone), "")
}

func TestPromotionEndsEverySessionThatDidNotBeginWithAPassword(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	bySMS := a.SignUp(ownerPhone)
	byCode, byPassword := a.signInByCode(ownerPhone), a.accountOf(a.login(ownerPhone, testkit.Password))
	impersonated := testkit.Account{Token: a.Post("/api/collections/users/impersonate/"+bySMS.ID, nil, a.Superuser()).Text("token")}

	a.Edit(bySMS.ID, testkit.Body{"role": "admin"})

	for _, ended := range []testkit.Account{bySMS, byCode, impersonated} {
		a.Get("/api/v1/users", ended.Auth()).Expect(http.StatusUnauthorized)
	}
	a.Get("/api/v1/users", byPassword.Auth()).Expect(http.StatusOK)
}

func TestAThiefsSessionCannotUseUpTheOwnersWayOut(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on")
	owner, thief := a.SignUp(ownerPhone), a.accountOf(a.login(ownerPhone, testkit.Password))
	change := func(as testkit.Account, current string) *testkit.Reply {
		return a.Put("/api/profile/update-password", testkit.Body{"current_password": current, "password": "the-owners-new"}, as.Auth())
	}
	for range 5 {
		change(thief, rivalPassword).Expect(http.StatusUnprocessableEntity)
		thief.Token = a.Post("/api/token/refresh", nil, thief.Auth()).Text("data.token")
	}
	change(thief, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
	for range 60 {
		a.profile(thief)
		a.Get("/api/profile/sessions", thief.Auth())
	}
	a.profile(owner).Refused(http.StatusTooManyRequests, "rate_limited")

	owner.Token = a.Post("/api/token/refresh", nil, owner.Auth()).Expect(http.StatusOK).Text("data.token")
	a.Get("/api/profile/sessions", owner.Auth()).Expect(http.StatusOK)
	a.Do(http.MethodDelete, "/api/profile/sessions", nil, owner.Auth()).Expect(http.StatusOK)
	change(owner, testkit.Password).Expect(http.StatusOK)
}

func TestSignUpsWithoutACodeForThirtyDaysAreRemoved(t *testing.T) {
	t.Parallel()
	const day = 24 * time.Hour
	a := newMobileApp(t)
	ids := map[string]string{}
	for i, name := range []string{"abandoned", "reminded", "banned", "imported", "pointed at"} {
		phone := fmt.Sprint("+96394400000", i)
		a.start(phone, testkit.Password)
		found, err := user.With(a.Server, user.Phone(phone), user.Clients)
		testkit.Must(t, err)
		ids[name] = found[0].ID
	}
	a.Post("/api/auth/register", testkit.Body{"email": "boss@example.com", "password": testkit.Password}, testkit.AsAdmin).Expect(http.StatusOK)
	ids["once active"] = a.claim(ownerPhone, "").ID
	a.Edit(ids["once active"], testkit.Body{"status": "pending"})
	a.Edit(ids["banned"], testkit.Body{"is_banned": true})
	testkit.Must(t, a.SQL("INSERT INTO _imported_users SELECT number, 0, 0, 0, 0, FALSE FROM users WHERE id = ?", ids["imported"]))
	orders := core.NewBaseCollection("orders")
	orders.Fields.Add(&core.RelationField{Name: "buyers", CollectionId: "_pb_users_auth_", MaxSelect: 5})
	testkit.Must(t, a.Server.Save(orders))
	order := core.NewRecord(orders)
	order.Set("buyers", ids["pointed at"])
	testkit.Must(t, a.Server.Save(order))

	a.Advance(20 * day)
	a.call("/api/auth/send", "+963944000001", testkit.Body{}).Expect(http.StatusOK)
	for _, step := range []struct {
		after time.Duration
		left  int
	}{{9 * day, 7}, {day, 5}, {19 * day, 5}, {day, 4}} {
		a.Advance(step.after)
		testkit.Must(t, a.Server.Sweep())
		wantEqual(t, "accounts", a.Count("users"), step.left)
	}
	for name, id := range ids {
		wantEqual(t, name+" is kept", a.User(id) != nil, name != "abandoned" && name != "reminded")
	}
}

func TestANewAdminIsCheckedAgainWhenTheirCodeIsEntered(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	admin := func(path, address string, body testkit.Body, headers ...testkit.Header) *testkit.Reply {
		return a.call(path, address, body, append(headers, testkit.AsAdmin)...)
	}
	good, bad := a.Create(user.User{Email: "a@example.net", Role: user.RoleAdmin}), a.Create(user.User{Email: "b@example.net", Role: user.RoleAdmin})
	codes := map[string]string{}
	for address, by := range map[string]testkit.Account{"listed@example.com": {}, "of-good@example.net": good, "of-bad@example.net": bad} {
		admin("/api/auth/register", address, testkit.Body{"password": testkit.Password}, by.Auth()).Expect(http.StatusOK)
		codes[address] = a.Code(address)
	}
	a.Edit(bad.ID, testkit.Body{"role": "user"})
	a.Restart(testkit.Env("ADMIN_EMAILS=someone@example.com"))

	for _, address := range []string{"listed@example.com", "of-bad@example.net"} {
		admin("/api/auth/verify", address, testkit.Body{"code": codes[address]}).Refused(http.StatusForbidden, "forbidden")
		admin("/api/password/forget", address, testkit.Body{}).Expect(http.StatusOK)
		admin("/api/password/reset", address, testkit.Body{"code": a.Code(address), "password": rivalPassword}).Refused(http.StatusForbidden, "forbidden")
	}
	admin("/api/auth/verify", "of-good@example.net", testkit.Body{"code": codes["of-good@example.net"]}).Expect(http.StatusOK)
}

func TestWrongResetAndChangeCodesAreAuditedWithinTheFloodCap(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	a.forget(ownerPhone)
	a.call("/api/password/verify", ownerPhone, testkit.Body{"code": "1"}).Expect(http.StatusUnprocessableEntity)
	a.reset(ownerPhone, "1", rivalPassword).Expect(http.StatusUnprocessableEntity)
	a.Post("/api/profile/update/auth", testkit.Body{"auth_type": "email", "auth": ownerEmail, "code": "1"}, who.Auth()).Expect(http.StatusUnprocessableEntity)
	wantEqual(t, "entries", a.Count("audit_events WHERE action = 'code_failed' AND user = ?", who.ID), 3)

	for range 40 {
		a.reset(ownerPhone, "1", rivalPassword)
	}
	wantEqual(t, "entries", a.Count("audit_events WHERE action = 'code_failed'"), 30)
}
