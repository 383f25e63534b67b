package mobile_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	startChange  = "/api/profile/send/otp"
	finishChange = "/api/profile/update/auth"
)

func TestAddAnEmailAndSignInWithIt(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()
	sent := body{"auth_type": "email", "auth": "Lina@Example.org"}

	k.Post(startChange, sent, auth).Is(ok, success(codeSent, nil))
	k.Post(startChange, sent, auth).Is(http.StatusTooManyRequests, failure("Please wait 60 seconds before asking for another code."))
	k.Get("/api/profile", auth).Is(ok, success("", profile(nil)))

	sent["code"] = wrongCode
	k.Post(finishChange, sent, auth).Is(unprocessable, invalid("code", badCode))
	sent["code"] = k.Code("lina@example.org")
	k.Post(finishChange, sent, auth).Is(ok, success(profileUpdated, profile(body{"email": "lina@example.org"})))
	k.Post(finishChange, sent, auth).Is(unprocessable, invalid("code", badCode))

	asClient(k, "/api/auth/login", body{"email": "LINA@example.org", "password": password}).Expect(ok)
}

func TestStepTwoReadsAPhoneWithStepOnesCountry(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()

	k.Post(startChange, body{"auth_type": "phone", "auth": "0532 123 45 67", "phone_code": "TR"}, auth).Is(ok, success(codeSent, nil))
	k.Post(finishChange, body{"auth_type": "phone", "auth": "05321234567", "code": k.Code("+905321234567")}, auth).
		Is(ok, success(profileUpdated, profile(body{"phone": "5321234567", "phone_code": "90"})))
}

func TestChangeNamesEachMistake(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()
	k.SignUp(omar)

	for _, c := range []struct {
		sent body
		want []string
	}{
		{body{}, []string{"auth_type", "The auth type field is required.", "auth", "The auth field is required."}},
		{body{"auth_type": "fax", "auth": "1"}, []string{"auth_type", "The selected auth type is invalid."}},
		{body{"auth_type": "email", "auth": omar}, []string{"auth", "The auth field must be a valid email address."}},
		{body{"auth_type": "email", "auth": "a@example.org\r\nBcc: b@example.org"}, []string{"auth", "The auth field must be a valid email address."}},
		{body{"auth_type": "phone", "auth": "0944"}, []string{"auth", "The phone number is too short."}},
		{body{"auth_type": "phone", "auth": omar, "phone_code": "XX"}, []string{"phone_code", "The selected phone code is invalid."}},
	} {
		k.Post(startChange, c.sent, auth).Is(unprocessable, invalid(c.want...))
		k.Post(finishChange, c.sent, auth).Is(unprocessable, invalid(append(c.want, "code", "The code field is required.")...))
	}
	k.Post(startChange, body{"auth_type": "phone", "auth": omar}, auth).Is(unprocessable, invalid("auth", "The auth has already been taken."))
	k.Post(startChange, body{"auth_type": "phone", "auth": lina}, auth).
		Is(unprocessable, invalid("auth", "This is already verified on your account."))
	k.Post(startChange, body{"auth_type": "phone", "auth": "9123456789"}, auth).
		Is(unprocessable, invalid("auth", unreachable)).Refused(unprocessable, "phone_unreachable")
}

func TestAPhoneTakenBetweenTheTwoStepsIsRefused(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()
	k.Post(startChange, body{"auth_type": "phone", "auth": omar}, auth).Expect(ok)
	code := k.Code(omar)
	k.SignUp(omar)

	k.Post(finishChange, body{"auth_type": "phone", "auth": omar, "code": code}, auth).
		Is(unprocessable, invalid("auth", "The auth has already been taken."))
	k.Get("/api/profile", auth).Is(ok, success("", profile(nil)))
}
