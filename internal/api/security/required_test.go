package security_test

import (
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestARequiredSecondStepLeavesOnlyEnrolment(t *testing.T) {
	w := start(t)
	old := w.owner(phone)
	other := bearerOf(w.login(phone, testkit.Password))
	w.Restart(testkit.Env("MFA_REQUIRED=all"))
	w.goStale()

	first := w.login(phone, testkit.Password)
	doors.Equal(t, "mfa_enrol", first.Value("data.mfa_enrol"), any(true))
	enrol, spare := testkit.Bearer(demanded(first)), testkit.Bearer(demanded(w.byCode(phone)))
	for _, auth := range []testkit.Header{enrol, old.Auth()} {
		for _, path := range []string{"/api/profile", "/api/v1/auth/status", "/api/profile/sessions"} {
			w.Get(path, auth).Refused(refused, "mfa_required")
		}
		doors.Equal(t, "PocketBase shows the record", w.Get("/api/collections/users/records/"+old.ID, auth).Status == ok, false)
	}
	w.finish(demanded(first), "123456").Expect(unknown)
	w.Post("/api/token/refresh", nil, other).Refused(refused, "mfa_required")
	w.Post("/api/account/totp", nil, old.Auth()).Refused(refused, "reauth_required")

	app := doors.EnrolApp(t, w.Kit, enrol)
	for _, auth := range []testkit.Header{enrol, spare, old.Auth()} {
		w.Post("/api/account/totp", nil, auth).Expect(unknown)
	}
	w.Get("/api/profile", bearerOf(w.login(phone, testkit.Password, app.Next()))).Expect(ok)
}

func TestTwoStepCanBeRequiredOfAdminsAlone(t *testing.T) {
	w := start(t)
	client, admin := w.owner(phone), w.superAdmin("boss@example.com")
	w.Restart(testkit.Env("MFA_REQUIRED=admins"))
	login := func() *testkit.Reply {
		return w.Post("/api/v1/auth/login", body{"username": "boss@example.com", "password": testkit.Password})
	}
	w.Get("/api/profile", client.Auth()).Expect(ok)
	w.Get("/api/v1/users", admin.Auth()).Refused(refused, "mfa_required")

	late := testkit.Bearer(demanded(login()))
	w.Advance(15 * time.Minute)
	w.Post("/api/account/totp", nil, late).Expect(unknown)

	key := doors.NewPasskey(t, w.Client)
	doors.RecoveryCodes(t, key.Add(testkit.Bearer(demanded(login())), false)) // anything less would leave it locked out
	w.Get("/api/v1/users", bearerOf(key.SignIn())).Expect(ok)
}

func TestASignUpUnderARequiredSecondStepEnrolsFirst(t *testing.T) {
	w := start(t, "MFA_REQUIRED=all")
	w.Post("/api/auth/register", body{"phone": phone, "password": testkit.Password}, testkit.AsClient).Expect(ok)
	for identifier, reply := range map[string]*testkit.Reply{
		phone: w.Post("/api/auth/verify", body{"phone": phone, "code": w.Code(phone)}, testkit.AsClient),
		email: w.Post("/api/register", body{"email": email, "password": testkit.Password, "password_confirmation": testkit.Password}),
	} {
		app := doors.EnrolApp(t, w.Kit, testkit.Bearer(reply.Refused(refused, "mfa_required").Header.Get("X-MFA-Token")))
		w.login(identifier, testkit.Password, app.Next()).Expect(ok)
	}
}
