package mobile_test

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAnAdminSignsUpAndResetsByEmail(t *testing.T) {
	t.Parallel()
	smtp := mailtest.Start(t)
	k := testkit.New(t, testkit.Env(
		"SMTP_HOST="+smtp.Config.Host, "SMTP_PORT="+strconv.Itoa(smtp.Config.Port), "SMTP_TLS=starttls", "SMTP_CA_FILE="+smtp.Config.Trust.CAFile,
		"SMTP_USERNAME="+mailtest.Username, "SMTP_PASSWORD="+mailtest.Password, "SMTP_FROM="+mailtest.From,
	))
	const email = "rana@example.com"
	admin := profile(body{"user_type": "admin", "email": email, "phone": nil, "phone_code": nil, "token": "<jwt>"})

	k.Post("/api/auth/register", body{"email": " Rana@Example.COM ", "password": password}, testkit.AsAdmin).Is(ok, success(registered, nil))
	mail := smtp.Wait(1)
	if strings.Join(mail.To, ",") != email || !mail.Encrypted || !strings.Contains(mail.HTML, `dir="rtl"`) || !strings.Contains(mail.HTML, mail.Code) {
		t.Errorf("the email was %+v", mail)
	}
	asClient(k, "/api/auth/verify", body{"email": email, "code": mail.Code}).Is(unprocessable, invalid("code", badCode))
	k.Post("/api/auth/verify", body{"email": email, "code": mail.Code}, testkit.AsAdmin).
		Is(ok, success("Your account has been activated successfully", admin))
	k.Post("/api/auth/register", body{"email": email, "password": password}, testkit.AsAdmin).
		Is(unprocessable, invalid("email", "The email has already been taken."))

	k.Post("/api/password/forget", body{"email": email}, testkit.AsAdmin).Is(ok, success(codeSent, nil))
	renewed := body{"email": "RANA@example.com", "code": smtp.Wait(2).Code, "password": "brand-new-pass"}
	k.Post("/api/password/reset", renewed, testkit.AsAdmin).Expect(ok)
	k.Post("/api/auth/login", renewed, testkit.AsAdmin).Is(ok, success("Logged in successfully", admin))
	asClient(k, "/api/auth/login", renewed).Is(http.StatusUnauthorized, failure("Invalid credentials"))

	if strings.Contains(k.Printed(), "Email to") {
		t.Errorf("an email went to the terminal: %s", k.Printed())
	}
}

func TestOnlyAListedAddressOrAnAdminRegistersAnAdmin(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("ADMIN_EMAILS=@example.com, Boss@Example.org"))
	register := func(email string, headers ...testkit.Header) *testkit.Reply {
		return k.Post("/api/auth/register", body{"email": email, "password": password}, append(headers, testkit.AsAdmin)...)
	}
	forbidden := failure("This action is unauthorized.")

	for _, email := range []string{
		"a@example.org", "a@sub.example.com", "a@notexample.com", "a@example.com.example.org", "example.com@example.org",
		"a%example.org@example.com", "example.org!a@example.com",
	} {
		register(email).Is(http.StatusForbidden, forbidden)
	}
	register("a@example.org", k.SignUp(lina).Auth()).Is(http.StatusForbidden, forbidden)
	register("a@example.org", testkit.Bearer("unknown")).Is(http.StatusForbidden, forbidden)
	register("boss@example.org").Is(ok, success(registered, nil))

	admin := k.Create(user.User{Role: user.RoleAdmin, Email: "rana@example.com"})
	register("a@example.org", admin.Auth()).Is(ok, success(registered, nil))
	k.Edit(admin.ID, body{"is_banned": true})
	register("b@example.org", admin.Auth()).Is(http.StatusForbidden, forbidden)
}
