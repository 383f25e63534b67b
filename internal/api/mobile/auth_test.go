package mobile_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const registered = "Account created successfully, code was sent"

func TestFromSignUpToLogout(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	signedIn := profile(body{"full_name": "لينا حداد", "token": "<jwt>"})

	asClient(k, "/api/auth/register", body{"phone": "0944567890", "password": password, "full_name": "لينا حداد"}).
		Is(ok, success(registered, nil))
	code := k.Code(lina)
	asClient(k, "/api/auth/verify", body{"phone": "0944567890", "code": wrongCode}).
		Refused(unprocessable, "code_invalid").Is(unprocessable, invalid("code", badCode))
	asClient(k, "/api/auth/verify", body{"phone": "0944567890", "code": code}).
		Is(ok, success("Your account has been activated successfully", signedIn))
	asClient(k, "/api/auth/verify", body{"phone": "0944567890", "code": code}).Is(unprocessable, invalid("code", badCode))

	first := asClient(k, "/api/auth/login", body{"phone": "0944567890", "password": password}).
		Is(ok, success("Logged in successfully", signedIn)).Text("data.token")
	second := k.Post("/api/token/refresh", nil, testkit.Bearer(first)).
		Is(ok, success("Token refreshed successfully", body{"token": "<jwt>", "token_type": "bearer", "expires_in": 3600})).Text("data.token")
	k.Advance(61 * time.Second)
	k.Post("/api/token/refresh", nil, testkit.Bearer(first)).Is(http.StatusUnauthorized, failure("Unauthenticated."))

	k.Post("/api/logout", nil, testkit.Bearer(second)).Is(ok, success("Logged out successfully", nil))
	for _, path := range []string{"/api/logout", "/api/token/refresh"} {
		k.Post(path, nil, testkit.Bearer(second)).Is(http.StatusUnauthorized, failure("Unauthenticated."))
	}
}

func TestRepliesInArabic(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)

	asClient(k, "/api/auth/register", body{"password": "short"}, testkit.Arabic).Is(unprocessable, invalid(
		"phone", "حقل رقم الهاتف مطلوب.", "password", "يجب ألا يقل عدد أحرف حقل كلمة المرور عن 8."))
	asClient(k, "/api/auth/register", body{"phone": lina, "password": password}, testkit.Arabic).
		Is(ok, success("تم إنشاء الحساب وإرسال الرمز", nil))
	asClient(k, "/api/auth/send", body{"phone": lina}, testkit.Arabic).
		Is(http.StatusTooManyRequests, failure("يرجى الانتظار 60 ثانية قبل طلب رمز جديد."))
	asClient(k, "/api/auth/verify", body{"phone": lina, "code": k.Code(lina)}, testkit.Arabic).
		Is(ok, success("تم تفعيل حسابك بنجاح", profile(body{"token": "<jwt>"})))
	asClient(k, "/api/auth/login", body{"phone": lina, "password": "wrong"}, testkit.Arabic).
		Is(http.StatusUnauthorized, failure("بيانات الدخول غير صحيحة"))
	k.Get("/api/profile", testkit.Arabic).Is(http.StatusUnauthorized, failure("يجب تسجيل الدخول."))
}

func TestTheAccountsLocaleAndNotTheHeaderPicksTheLanguageOfItsSMS(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	asClient(k, "/api/auth/register", body{"phone": lina, "password": password}).Expect(ok)
	asClient(k, "/api/auth/register", body{"phone": omar, "password": password, "locale": "EN"}, testkit.Arabic).Expect(ok)

	for phone, want := range map[string]string{lina: "رمز التفعيل", omar: "Your activation code"} {
		if got := k.Message(phone); !strings.Contains(got, want) {
			t.Errorf("%s got %q, want %q in it", phone, got, want)
		}
	}
}

func TestRegisterNamesEachMistake(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.SignUp(omar)

	for _, c := range []struct {
		sent body
		want string
	}{
		{body{}, invalid("phone", "The phone field is required.", "password", "The password field is required.")},
		{body{"email": "lina@example.org", "password": password}, invalid("phone", "The phone field is required.")},
		{body{"phone": lina, "password": "1234567"}, invalid("password", "The password field must be at least 8 characters.")},
		{body{"phone": lina, "password": strings.Repeat("س", 17)}, invalid("password", "The password field must not be greater than 16 characters.")},
		{body{"phone": lina, "password": password, "phone_code": "999"}, invalid("phone_code", "The selected phone code is invalid.")},
		{body{"phone": lina, "password": password, "full_name": strings.Repeat("ل", 256), "locale": "fr"}, invalid(
			"full_name", "The full name field must not be greater than 255 characters.", "locale", "The selected locale is invalid.")},
	} {
		asClient(k, "/api/auth/register", c.sent).Is(unprocessable, c.want).Refused(unprocessable, "validation_failed")
	}
	asClient(k, "/api/auth/register", body{"phone": "0955 123 456", "password": password}).
		Is(unprocessable, invalid("phone", "The phone has already been taken.")).Refused(unprocessable, "already_taken")

	asClient(k, "/api/auth/register", body{"phone": lina, "password": strings.Repeat("س", 16), "full_name": strings.Repeat("ل", 255)}).Expect(ok)
}

func TestNoBodySetsARoleAStatusOrABan(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	sent := body{
		"phone": lina, "password": password, "email": "lina@example.com", "id": "00000000-0000-4000-8000-000000000000",
		"role": "admin", "user_type": "admin", "is_super": true, "status": "active", "is_active": true, "is_banned": true, "verified": true,
	}
	asClient(k, "/api/auth/register", sent).Expect(ok)
	asClient(k, "/api/auth/login", sent).Refused(http.StatusForbidden, "account_pending")
	token := asClient(k, "/api/auth/verify", body{"phone": lina, "code": k.Code(lina)}).Text("data.token")

	sent["phone"], sent["status"] = omar, "disabled"
	id := k.Put("/api/profile", sent, testkit.Bearer(token)).Is(ok, success("Profile updated successfully", profile(nil))).Text("data.id")
	if u := k.User(id); u.IsSuper || u.IsBanned || id == sent["id"] {
		t.Errorf("the body reached the account: %+v", u)
	}
}

func TestEveryAuthAndPasswordRouteWantsAUserType(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for _, path := range []string{
		"/api/auth/register", "/api/auth/verify", "/api/auth/login", "/api/auth/send",
		"/api/password/forget", "/api/password/verify", "/api/password/reset",
	} {
		sent := body{"phone": lina, "password": password, "code": wrongCode, "user_type": "client"}
		k.Post(path, sent).Is(unprocessable, invalid("user_type", "The user_type header is required: client or admin."))
		k.Post(path, sent, testkit.Header{Name: "user_type", Value: "driver"}).
			Is(unprocessable, invalid("user_type", "The user_type header must be client or admin."))
	}
	k.Post("/api/password/forget", body{"phone": lina}, testkit.Header{Name: "User-Type", Value: "Client"}).Is(ok, success(codeSent, nil))
}

func TestEachPublicRouteNamesWhatIsMissing(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for path, fields := range map[string][]string{
		"/api/auth/register":   {"password"},
		"/api/auth/verify":     {"code"},
		"/api/auth/login":      {"password"},
		"/api/auth/send":       nil,
		"/api/password/forget": nil,
		"/api/password/verify": {"code"},
		"/api/password/reset":  {"code", "password"},
	} {
		for identifier, userType := range map[string]testkit.Header{"phone": testkit.AsClient, "email": testkit.AsAdmin} {
			var want []string
			for _, field := range append([]string{identifier}, fields...) {
				want = append(want, field, "The "+field+" field is required.")
			}
			k.Post(path, nil, userType).Is(unprocessable, invalid(want...))
		}
	}
}

func TestLoginRefusals(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	id := k.SignUp(lina).ID
	right, wrong := body{"phone": lina, "password": password}, body{"phone": lina, "password": password + " "}

	for _, sent := range []body{wrong, {"phone": omar, "password": password}, {"phone": "none", "password": password}, {"email": "a@example.org", "password": password}} {
		asClient(k, "/api/auth/login", sent).
			Is(http.StatusUnauthorized, failure("Invalid credentials")).Refused(http.StatusUnauthorized, "invalid_credentials")
	}
	asClient(k, "/api/auth/login", body{"email": "lina", "password": password, "type": "tv", "device_token": strings.Repeat("x", 4097)}).
		Is(unprocessable, invalid("email", "The email field must be a valid email address.",
			"device_token", "The device token field must not be greater than 4096 characters.", "type", "The selected type is invalid."))

	for message, edit := range map[string]body{
		"Your account is banned.":   {"is_banned": true, "status": "active"},
		"Your account is disabled.": {"is_banned": false, "status": "disabled"},
	} {
		k.Edit(id, edit)
		asClient(k, "/api/auth/login", wrong).Is(http.StatusUnauthorized, failure("Invalid credentials"))
		asClient(k, "/api/auth/login", right).Is(http.StatusForbidden, failure(message))
	}
}

func TestLoginToAPendingAccountSendsACodeWithinTheCooldown(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const pending = `{"data": {"is_active": false}, "message": "Please verify your account first.", "status": "fail"}`
	credentials := body{"phone": lina, "password": password}
	asClient(k, "/api/auth/register", credentials).Expect(ok)
	k.Code(lina)

	asClient(k, "/api/auth/login", credentials).Is(http.StatusForbidden, pending).Refused(http.StatusForbidden, "account_pending")
	k.Advance(time.Minute)
	asClient(k, "/api/auth/login", body{"phone": lina, "password": "wrong"}).Expect(http.StatusUnauthorized)
	if n := k.Count("outbox"); n != 1 {
		t.Fatalf("%d messages, want only the first", n)
	}

	asClient(k, "/api/auth/login", credentials).Is(http.StatusForbidden, pending)
	asClient(k, "/api/auth/verify", body{"phone": lina, "code": k.Code(lina)}).Expect(ok)
}

func TestSendRepeatsTheCodeThatIsUnderWay(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	resend := func() string {
		k.Code(lina)
		k.Advance(45 * time.Second)
		asClient(k, "/api/auth/send", body{"phone": lina}).Refused(http.StatusTooManyRequests, "code_cooldown").
			Is(http.StatusTooManyRequests, failure("Please wait 15 seconds before asking for another code."))
		k.Advance(15 * time.Second)
		asClient(k, "/api/auth/send", body{"phone": lina}).Is(ok, success(codeSent, nil))
		return k.Code(lina)
	}

	asClient(k, "/api/auth/register", body{"phone": lina, "password": password}).Expect(ok)
	asClient(k, "/api/auth/verify", body{"phone": lina, "code": resend()}).Expect(ok)

	asClient(k, "/api/password/forget", body{"phone": lina}).Expect(ok)
	code := resend()
	asClient(k, "/api/auth/verify", body{"phone": lina, "code": code}).Is(unprocessable, invalid("code", badCode))
	asClient(k, "/api/password/verify", body{"phone": lina, "code": code}).Expect(ok)
}
