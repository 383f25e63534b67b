package reference_test

import (
	"bytes"
	"image"
	"image/png"
	"mime/multipart"
	"net/http"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const examplePhone = "+963944765432"

// withCode is an example with the code that was really sent.
func (c *contract) withCode(example, to string) call {
	return call{example: example, set: testkit.Body{"code": c.Code(to)}}
}

func walkMobile(c *contract) {
	walkMobileAdmin(c)
	walkMobileSignUp(c)
	walkMobileDevices(c)
	walkMobileUploads(c)
	walkMobileProfile(c)

	c.ok("sendSignInCode", call{})
	c.token = c.ok("signInByCode", c.withCode("", "+963933456789")).Text("data.token")
	c.ok("getCaller", call{})
	walkMobileClaim(c)
	walkMobileCustomer(c)
	c.walkSecondStep("admin", "email") // that example's shape, with a client's email
	c.ok("logout", call{})
	c.ok("listCountries", call{})
	c.ok("getChallenge", call{})
}

// walkMobileClaim proves a number on an account that has a proven email, and only claims the number.
func walkMobileClaim(c *contract) {
	const phone = "+963955111222"
	claimant := c.Create(user.User{Email: "claimant@example.com", Phone: phone})
	c.Edit(claimant.ID, testkit.Body{"verified": true})
	c.ok("sendSignInCode", call{set: testkit.Body{"phone": phone}})
	verify := call{set: testkit.Body{"phone": phone, "code": c.Code(phone), "password": "not-the-password"}}
	c.refused("signInByCode", http.StatusUnauthorized, "invalid_credentials", verify)
	verify.set["password"] = testkit.Password
	if reply := c.ok("signInByCode", verify); reply.Text("data.id") != claimant.ID || reply.Value("data.is_new") != false {
		c.t.Errorf("the claimant did not get their own account: %s", reply.Body)
	}
}

func walkMobileCustomer(c *contract) {
	const phone = "+963955333444"
	customer := call{example: "client", headers: []testkit.Header{{Name: "user_type", Value: "customer"}}}
	customer.set = testkit.Body{"phone": phone, "gender": "female"}
	c.ok("register", customer)
	customer.set = testkit.Body{"phone": phone, "code": c.Code(phone)}
	if reply := c.ok("verify", customer); reply.Text("data.name") != "Lina Haddad" || reply.Text("data.gender") != "female" {
		c.t.Errorf("a customer lacks the dialect's keys: %s", reply.Body)
	}
}

func walkMobileAdmin(c *contract) {
	admin := call{example: "admin", headers: []testkit.Header{testkit.AsAdmin}}
	c.ok("register", admin)
	verify := c.withCode("admin", "admin@example.com")
	verify.headers = admin.headers
	c.ok("verify", verify)
	c.token = c.ok("login", admin).Text("data.token")
	c.refused("getProfile", http.StatusForbidden, "forbidden", call{})
}

func walkMobileSignUp(c *contract) {
	client := call{example: "client"}
	c.ok("register", client)
	c.Code(examplePhone)
	c.refused("login", http.StatusForbidden, "account_pending", client)
	c.refused("resendCode", http.StatusTooManyRequests, "code_cooldown", call{})
	c.Advance(time.Minute)
	c.ok("resendCode", call{})
	c.refused("verify", http.StatusUnprocessableEntity, "code_invalid", call{example: "client", set: testkit.Body{"code": "0"}})
	c.ok("verify", c.withCode("client", examplePhone))
	c.refused("register", http.StatusUnprocessableEntity, "already_taken", client)

	c.ok("forgetPassword", call{})
	reset := c.withCode("", examplePhone)
	c.ok("checkResetCode", reset)
	c.ok("resetPassword", reset)

	c.refused("login", http.StatusUnauthorized, "invalid_credentials", wrongPassword("client"))
	c.token = c.ok("login", client).Text("data.token")
	c.Advance(time.Hour)
	c.refused("getProfile", http.StatusUnauthorized, "token_expired", call{})
	c.token = c.ok("refreshToken", call{raw: []byte(`{"device_token": "push-token-3", "old_device_token": "push-token-1"}`)}).Text("data.token")
}

func walkMobileDevices(c *contract) {
	c.ok("replaceDevice", call{})
	c.Advance(time.Second)
	c.ok("login", call{example: "client"})
	c.ok("endSession", call{param: c.ok("listSessions", call{}).Text("data.0.id")})
	c.ok("endOtherSessions", call{})
}

func walkMobileUploads(c *contract) {
	upload := func(content []byte) call {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		part, err := form.CreateFormFile("file", "me.png")
		testkit.Must(c.t, err)
		_, err = part.Write(content)
		testkit.Must(c.t, err)
		testkit.Must(c.t, form.Close())
		return call{raw: body.Bytes(), headers: []testkit.Header{{Name: "Content-Type", Value: form.FormDataContentType()}}}
	}
	var picture bytes.Buffer
	testkit.Must(c.t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 2, 2))))

	whole := upload(picture.Bytes())
	c.ok("updateProfile", call{set: testkit.Body{"avatar": c.ok("uploadImage", whole).Text("data.id")}})
	cutShort, _, _ := bytes.Cut(whole.raw, []byte("IEND"))
	c.refused("uploadImage", http.StatusBadRequest, "malformed_body", call{raw: cutShort, headers: whole.headers})
	c.refused("uploadImage", http.StatusUnprocessableEntity, "validation_failed", upload([]byte("no image")))
	c.refused("uploadImage", http.StatusRequestEntityTooLarge, "body_too_large", upload(make([]byte, media.MaxSize+1)))
}

func walkMobileProfile(c *contract) {
	for _, id := range []string{
		"getProfile", "updateProfile", "updateLocation", "switchLanguage", "switchNotifications", "getPasswordState", "updatePassword",
	} {
		c.ok(id, call{})
	}
	c.refused("switchLanguage", http.StatusUnprocessableEntity, "validation_failed", call{param: "fr"})
	for _, change := range [][2]string{{"email", "lina@example.com"}, {"phone", "+963955678901"}} {
		c.ok("startChange", call{example: change[0]})
		c.ok("finishChange", c.withCode(change[0], change[1]))
	}
	c.ok("deleteAccount", call{})
}
