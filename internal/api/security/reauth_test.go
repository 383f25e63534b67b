package security_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func (w *world) wantFresh(auth testkit.Header, want bool) {
	w.t.Helper()
	if reply := w.Post("/api/account/passkeys/options", nil, auth); want {
		reply.Expect(ok)
	} else {
		reply.Refused(refused, "reauth_required")
	}
}

func TestOnlyASignInOrAReauthFreshens(t *testing.T) {
	w := start(t, "REAUTH_WINDOW=1s")
	me := w.owner(phone)
	key := testkit.Header{Name: "Idempotency-Key", Value: "one"}
	login := func() testkit.Header {
		return bearerOf(w.Post("/api/auth/login", body{"phone": phone, "password": testkit.Password}, testkit.AsClient, key))
	}
	reauth := func(auth testkit.Header) {
		w.Post("/api/account/reauth", body{"password": testkit.Password}, auth, key).Expect(ok)
	}
	w.wantFresh(login(), true)
	w.Advance(time.Second)
	w.wantFresh(login(), false)

	auth := bearerOf(w.Post("/api/token/refresh", nil, login()))
	w.wantFresh(auth, false)
	reauth(auth)
	w.wantFresh(auth, true)
	w.wantFresh(me.Auth(), false)
	w.Advance(time.Second)
	reauth(auth)
	w.wantFresh(auth, false)

	w.wantFresh(testkit.Bearer(w.Post("/api/collections/users/impersonate/"+me.ID, nil, w.Superuser()).Expect(ok).Text("token")), false)
}

func TestAReauthCodeBelongsToItsSession(t *testing.T) {
	w := start(t)
	me := w.owner(phone, email)
	thief := bearerOf(w.login(phone, testkit.Password))
	w.goStale()

	doors.Equal(t, "the channel", w.Post("/api/account/reauth/send", nil, me.Auth()).Expect(ok).Text("data.auth_type"), "phone")
	code := w.Code(phone)
	w.Post("/api/account/reauth", body{"code": code}, thief).Refused(invalid, "code_invalid")
	w.Post("/api/account/reauth/send", body{"auth_type": "email"}, thief).Expect(ok)
	w.Post("/api/account/reauth", body{"code": code}, me.Auth()).Expect(ok)
	w.Post("/api/account/reauth", body{"code": code}, me.Auth()).Refused(invalid, "code_invalid")
	w.wantFresh(me.Auth(), true)
	w.wantFresh(thief, false)

	w.Post("/api/account/reauth/send", nil, w.Create(user.User{Phone: otherPhone}).Auth()).Refused(invalid, "validation_failed")
	admin := w.Create(user.User{Phone: phone, PhoneProvenAt: w.Now(), Role: user.RoleAdmin})
	w.Post("/api/account/reauth/send", nil, admin.Auth()).Refused(invalid, "validation_failed")
}

func TestWithTwoStepAReauthTakesBothSteps(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	app := doors.EnrolApp(t, w.Kit, me.Auth())
	reauth := func(b body) *testkit.Reply { return w.Post("/api/account/reauth", b, me.Auth()) }
	w.goStale()

	reauth(body{"password": testkit.Password}).Refused(refused, "mfa_required")
	reauth(body{"mfa_code": app.Next()}).Refused(invalid, "validation_failed")
	reauth(body{"password": "not the password", "mfa_code": app.At(0)}).Refused(invalid, "validation_failed")
	w.Post("/api/account/reauth/send", nil, me.Auth()).Expect(ok)
	code := w.Code(phone)
	reauth(body{"code": code}).Refused(refused, "mfa_required")
	reauth(body{"code": code, "mfa_code": app.At(time.Hour)}).Refused(invalid, "code_invalid")
	w.wantFresh(me.Auth(), false)
	reauth(body{"code": code, "mfa_code": app.At(0)}).Expect(ok)
	w.wantFresh(me.Auth(), true)
}

func TestFailedReauthsLockOnlyTheirOwnSession(t *testing.T) {
	w := start(t, "RATE_LIMITS=on")
	me := w.owner(phone)
	thief := bearerOf(w.login(phone, testkit.Password))
	for range 5 {
		w.Post("/api/account/reauth", body{"password": "a guess at it"}, thief).Expect(invalid)
	}
	thief = bearerOf(w.Post("/api/token/refresh", nil, thief))
	w.Post("/api/account/reauth", body{"password": testkit.Password}, thief).Refused(http.StatusTooManyRequests, "too_many_logins")
	w.Post("/api/account/reauth", body{"password": testkit.Password}, me.Auth()).Expect(ok)
	w.login(phone, testkit.Password).Expect(ok)
}
