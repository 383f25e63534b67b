package mobile_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const passwordUpdated = "Password updated successfully"

func TestForgetVerifyAndResetByPhoneOrEmail(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.SignUp(lina)
	k.Create(user.User{Email: "omar@example.org"})

	for field, who := range map[string]string{"phone": lina, "email": "omar@example.org"} {
		asClient(k, "/api/password/forget", body{field: who}).Is(ok, success(codeSent, nil))
		code := k.Code(who)
		asClient(k, "/api/password/forget", body{field: who}).
			Is(http.StatusTooManyRequests, failure("Please wait 60 seconds before asking for another code."))

		wrong, right := body{field: who, "code": wrongCode, "password": "brand-new-pass"}, body{field: who, "code": code, "password": "brand-new-pass"}
		asClient(k, "/api/password/verify", wrong).Is(unprocessable, invalid("code", badCode))
		for range 6 { // a right code is neither spent nor counted
			asClient(k, "/api/password/verify", right).Is(ok, success("Verified successfully", nil))
		}
		asClient(k, "/api/password/reset", wrong).Is(unprocessable, invalid("code", badCode))
		asClient(k, "/api/password/reset", body{field: who, "code": code, "password": "short"}).
			Is(unprocessable, invalid("password", "The password field must be at least 8 characters."))
		asClient(k, "/api/password/reset", right).Is(ok, success(passwordUpdated, nil))
		asClient(k, "/api/password/reset", right).Is(unprocessable, invalid("code", badCode))

		asClient(k, "/api/auth/login", body{field: who, "password": password}).Expect(http.StatusUnauthorized)
		asClient(k, "/api/auth/login", right).Expect(ok)
	}
}

func TestUpdatePassword(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()
	const path = "/api/profile/update-password"

	k.Put(path, nil, auth).Is(unprocessable, invalid(
		"current_password", "The current password field is required.", "password", "The password field is required."))
	k.Put(path, body{"current_password": "wrong", "password": "brand-new-pass"}, auth).
		Is(unprocessable, invalid("current_password", "The current password is incorrect."))
	k.Put(path, body{"current_password": password, "password": "seventeen-letters"}, auth).
		Is(unprocessable, invalid("password", "The password field must not be greater than 16 characters."))
	k.Put(path, body{"current_password": password, "password": "brand-new-pass"}, auth).Is(ok, success(passwordUpdated, nil))

	asClient(k, "/api/auth/login", body{"phone": lina, "password": password}).Expect(http.StatusUnauthorized)
	logIn(k, lina, body{"password": "brand-new-pass"})
}

func TestAnAppCanAskWhetherThereIsAPassword(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post("/api/auth/code/send", body{"phone": lina}).Expect(ok)
	auth := testkit.Bearer(k.Post("/api/auth/code/verify", body{"phone": lina, "code": k.Code(lina)}).Text("data.token"))

	k.Get("/api/profile/password", auth).Is(ok, success("", body{"is_set": false}))
	k.Put("/api/profile/update-password", body{"password": password}, auth).Expect(ok)
	k.Get("/api/profile/password", auth).Is(ok, success("", body{"is_set": true}))
}
