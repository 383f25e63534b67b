package reference_test

import (
	"bytes"
	"image"
	"image/png"
	"net/http"
	"slices"

	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func wrongPassword(example string) call {
	return call{example: example, set: testkit.Body{"password": "not-the-password"}}
}

// asStranger signs in an account that no API of these made, and that has nothing but an email.
func (c *contract) asStranger(example, key string) {
	c.Create(user.User{Email: "stranger@example.com"})
	c.ok("login", call{example: example, set: testkit.Body{key: "stranger@example.com", "password": testkit.Password}})
}

// walkSecondStep signs in an account with two-step on, in two calls and in one.
func (c *contract) walkSecondStep(example, key string) {
	owner := c.Create(user.User{Email: "two-step@example.com"})
	secret := c.Post("/api/account/totp", nil, owner.Auth()).Expect(http.StatusOK).Text("data.secret")
	codes := c.Post("/api/account/totp/confirm", testkit.Body{"code": c.totp(secret)}, owner.Auth()).Expect(http.StatusOK)

	login := call{example: example, set: testkit.Body{key: "two-step@example.com", "password": testkit.Password}}
	token := c.refused("login", http.StatusForbidden, "mfa_required", login).Header.Get("X-MFA-Token")
	finish := call{set: testkit.Body{"mfa_token": token, "mfa_code": codes.Text("data.recovery_codes.0")}}
	c.ok("finishSignIn", finish)
	c.refused("finishSignIn", http.StatusUnauthorized, "unauthenticated", finish)

	login.set["mfa_code"] = codes.Text("data.recovery_codes.1")
	c.ok("login", login)
}

func walkSanctum(c *contract, tokenAt, emailKey string) {
	c.ok("register", call{set: testkit.Body{"name": "Samir"}})
	c.refused("register", http.StatusUnprocessableEntity, "already_taken", call{})
	c.ok("login", call{example: "phone"})
	c.token = c.ok("login", call{example: "email"}).Text(tokenAt)
	c.refused("login", http.StatusUnauthorized, "invalid_credentials", wrongPassword("email"))
	c.asStranger("email", emailKey)
	c.walkSecondStep("email", emailKey)
	c.ok("getCaller", call{})
	c.ok("logout", call{})
}

func walkSyrian(c *contract) { walkSanctum(c, "data.token", "credential") }

func walkBasic(c *contract) { walkSanctum(c, "token", "email") }

func walkMarketplace(c *contract) {
	c.ok("signUp", call{})
	c.refused("signUp", http.StatusConflict, "already_taken", call{})
	c.token = c.ok("login", call{}).Text("token")
	c.refused("login", http.StatusUnauthorized, "invalid_credentials", wrongPassword(""))
	c.asStranger("", "email")
	c.walkSecondStep("", "email")
	c.ok("updatePassword", call{})
	walkMarketplaceAvatar(c)
	c.ok("getMe", call{})
	c.ok("getCaller", call{})
	c.ok("logout", call{})
}

func walkMarketplaceAvatar(c *contract) {
	picture := bytes.NewBufferString("--cut\r\nContent-Disposition: form-data; name=avatar; filename=me.png\r\n\r\n")
	testkit.Must(c.t, png.Encode(picture, image.NewGray(image.Rect(0, 0, 2, 2))))
	upload := func(rest []byte) call {
		return call{raw: slices.Concat(picture.Bytes(), rest), headers: []testkit.Header{{Name: "Content-Type", Value: "multipart/form-data; boundary=cut"}}}
	}
	c.ok("uploadImage", upload([]byte("\r\n--cut--\r\n")))
	c.refused("uploadImage", http.StatusBadRequest, "malformed_body", upload(nil))
	c.refused("uploadImage", http.StatusRequestEntityTooLarge, "body_too_large", upload(make([]byte, 2*media.MaxSize)))
}

func walkV1(c *contract) {
	c.Create(user.User{Email: "admin@example.com", Role: user.RoleAdmin, IsSuper: true})
	c.refused("login", http.StatusUnauthorized, "invalid_credentials", wrongPassword(""))
	login := c.ok("login", call{set: testkit.Body{"password": testkit.Password}})
	c.token = login.Text("data.access_token")
	c.token = c.ok("refreshTokens", call{set: testkit.Body{"refreshToken": login.Text("data.refresh_token")}}).Text("data.accessToken")
	c.ok("getStatus", call{})
	c.walkSecondStep("", "username")

	hala := call{param: c.ok("register", call{}).Text("data.user.id")}
	for _, id := range []string{"getUser", "updateUser", "putUser", "banUser", "unbanUser", "endUserSessions", "resetFactors", "deleteUser", "restoreUser", "releasePhone", "deleteUser"} {
		c.ok(id, hala)
	}
	c.ok("register", call{})
	c.refused("restoreUser", http.StatusUnprocessableEntity, "already_taken", hala)

	c.ok("listUsers", call{})
	c.ok("listUsers", call{query: "?search=hal&role=user&status=active&banned=false&deleted=true&page=1&per_page=100"}).Text("data.users.0.id")
	c.refused("listUsers", http.StatusUnprocessableEntity, "validation_failed", call{query: "?per_page=101"})

	// With nothing but a number, the only super admin cannot lose that either.
	self := login.Text("data.user.id")
	c.ok("updateUser", call{param: self, set: testkit.Body{"email": nil, "whatsapp": "+963944000111"}})
	for _, id := range []string{"updateUser", "putUser", "banUser", "deleteUser", "releasePhone"} {
		c.refused(id, http.StatusConflict, "last_super_admin", call{param: self, set: testkit.Body{"status": "disabled"}})
	}
	c.ok("getCaller", call{})
	c.ok("logout", call{})
}
