package reference_test

import (
	"net/http"
	"strings"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func (c *contract) totp(secret string) string {
	code, err := totp.GenerateCode(secret, c.Now())
	testkit.Must(c.t, err)
	return code
}

func walkAccount(c *contract) {
	c.token = c.SignUp(examplePhone).Token
	for _, id := range []string{"getPasskeyChallenge", "signInByPasskey", "startPasskey", "addPasskey"} {
		c.refused(id, http.StatusNotFound, "not_found", call{})
	}
	c.Restart(testkit.Env("PUBLIC_URL="+doors.PasskeyURL, "PASSKEY_IOS_APPS=TEAMID.com.example.app",
		"PASSKEY_ANDROID_APPS=com.example.app="+strings.Repeat("AB:", 31)+"AB"))
	c.ok("getAssetLinks", call{})
	c.ok("getAppleAssociation", call{})

	walkIDToken(c)
	walkReauth(c)
	walkTOTP(c)
	walkPasskeys(c)
}

func walkIDToken(c *contract) {
	issuer := testkit.NewIssuer(c.t)
	c.Restart(testkit.Env(issuer.Settings()...))
	token := call{set: issuer.Body("google", c.Now(), nil)}
	issuer.Down.Store(true)
	c.refused("signInByIdToken", http.StatusServiceUnavailable, "provider_unavailable", token)
	issuer.Down.Store(false)
	c.ok("signInByIdToken", token)
	c.refused("signInByIdToken", http.StatusUnauthorized, "invalid_credentials", token)
}

func walkReauth(c *contract) {
	c.Advance(11 * time.Minute)
	c.refused("startTOTP", http.StatusForbidden, "reauth_required", call{})
	c.refused("exportAccount", http.StatusForbidden, "reauth_required", call{})
	c.refused("reauth", http.StatusUnprocessableEntity, "validation_failed", wrongPassword("password"))
	c.ok("reauth", call{example: "password", set: testkit.Body{"password": testkit.Password}})
	c.ok("sendReauthCode", call{})
	c.ok("reauth", c.withCode("code", examplePhone))
}

func walkTOTP(c *contract) {
	c.refused("removeTOTP", http.StatusNotFound, "not_found", call{})
	secret := c.ok("startTOTP", call{}).Text("data.secret")
	c.ok("confirmTOTP", call{set: testkit.Body{"code": c.totp(secret)}})
	c.refused("reauth", http.StatusForbidden, "mfa_required", call{example: "password"})

	login := c.Post("/api/auth/login", testkit.Body{"phone": examplePhone, "password": testkit.Password}, testkit.AsClient)
	finish := call{set: testkit.Body{"mfa_token": login.Text("data.mfa_token"), "mfa_code": "wrong"}}
	c.refused("finishSignIn", http.StatusUnprocessableEntity, "code_invalid", finish)
	finish.set["mfa_code"] = c.ok("renewRecoveryCodes", call{}).Text("data.recovery_codes.0")
	c.ok("finishSignIn", finish)
	c.refused("finishSignIn", http.StatusUnauthorized, "unauthenticated", finish)
	c.ok("removeTOTP", call{})
}

func walkPasskeys(c *contract) {
	key := doors.NewPasskey(c.t, c.Client)
	made := key.Create(c.ok("startPasskey", call{}))
	id := c.ok("addPasskey", call{set: testkit.Body{"credential": made, "two_step": true}}).Text("data.id")

	answer := call{set: testkit.Body{"credential": key.Get(c.ok("getPasskeyChallenge", call{}))}}
	c.token = c.ok("signInByPasskey", answer).Text("data.token")
	c.refused("signInByPasskey", http.StatusUnauthorized, "invalid_credentials", answer)
	c.ok("reauth", call{example: "password", set: testkit.Body{"credential": key.Get(c.ok("getPasskeyChallenge", call{}))}})

	c.ok("listFactors", call{}).Text("data.passkeys.0.last_used_at")
	c.ok("exportAccount", call{})
	c.ok("removePasskey", call{param: id})
}
