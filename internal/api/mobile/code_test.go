package mobile_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	sendCode   = "/api/auth/code/send"
	verifyCode = "/api/auth/code/verify"
)

func TestAnUnknownNumberBecomesAnAccountOnlyOnceItsCodeIsVerified(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)

	k.Post(sendCode, nil).Is(unprocessable, invalid("phone", "The phone field is required."))
	k.Post(sendCode, body{"phone": "0944567890"}).Is(ok, success(codeSent, nil))
	k.Post(sendCode, body{"phone": lina}).Is(http.StatusTooManyRequests, failure("Please wait 60 seconds before asking for another code."))
	k.Post(verifyCode, nil).Is(unprocessable, invalid("phone", "The phone field is required.", "code", "The code field is required."))
	k.Post(verifyCode, body{"phone": lina, "code": wrongCode}).Is(unprocessable, invalid("code", badCode))
	if n := k.Count("users"); n != 0 {
		t.Fatalf("%d accounts before the code", n)
	}

	sent := body{"phone": "944567890", "phone_code": "SY", "code": k.Code(lina), "full_name": "Lina", "locale": "en", "device_token": "push-1", "type": "ios"}
	reply := k.Post(verifyCode, sent, testkit.AsAdmin).
		Is(ok, success("Logged in successfully", profile(body{"full_name": "Lina", "locale": "en", "token": "<jwt>", "is_new": true})))
	k.Post(verifyCode, sent).Is(unprocessable, invalid("code", badCode))

	k.Post("/api/token/refresh", nil, testkit.Bearer(reply.Text("data.token"))).Expect(ok)
	if k.Count("devices WHERE device_token = 'push-1' AND type = 'ios' AND status AND user = ?", reply.Text("data.id")) != 1 {
		t.Error("the device was not stored")
	}
}

func TestCodeSignInDoesNotRenameAnAccount(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	k.Post(sendCode, body{"phone": lina}).Expect(ok)

	k.Post(verifyCode, body{"phone": lina, "code": k.Code(lina), "full_name": "Other", "locale": "en"}).
		Is(ok, success("Logged in successfully", profile(body{"id": who.ID, "token": "<jwt>", "is_new": false})))
}

func TestCodeSignInCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(sendCode, body{"phone": lina}).Expect(ok)
	code := k.Code(lina)

	k.Restart(testkit.Env("CODE_SIGN_IN=off"))

	for _, path := range []string{sendCode, verifyCode} {
		k.Post(path, body{"phone": lina, "code": code}).Is(http.StatusNotFound, failure("Not found."))
	}
	k.SignUp(lina)
}
