package pages_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// plugIn gives the tab Chromium's virtual authenticator, and returns a switch for whether it knows its user.
func (b *tab) plugIn() (recognise func(bool)) {
	b.t.Helper()
	b.called(chromedp.Call(b.ctx, webauthn.Enable, webauthn.EnableParams{}))
	added, err := chromedp.Call(b.ctx, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{
		Options: &webauthn.VirtualAuthenticatorOptions{
			Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
			HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
		},
	})
	testkit.Must(b.t, err)
	return func(known bool) {
		b.called(chromedp.Call(b.ctx, webauthn.SetUserVerified, webauthn.SetUserVerifiedParams{AuthenticatorID: added.AuthenticatorID, IsUserVerified: known}))
	}
}

func (b *tab) signInBySMS() {
	b.t.Helper()
	b.pass(time.Minute)
	b.follow("sign-in-by-code", "signInByCode")
	b.sees(".caution", b.text("smsIsWeaker"))
	b.submit("phone", typed)
	b.fill("code", b.Code(stored))
}

// The pages stand under a proxy's prefix here, so that this shows too.
func TestPasskeysInABrowser(t *testing.T) {
	inEachLanguage(t, func(t *testing.T, lang string) {
		b := newNamedTab(t, lang, "/auth")
		elsewhere := b.SignUp(stored)
		b.open("/")
		recognise := b.plugIn()
		b.audit("sign-in-with-passkeys")

		b.signInBySMS()
		b.at("offerTitle")
		b.sees(".caution", b.text("smsIsWeaker"))
		b.audit("passkey-offer")
		b.click("[type=submit]")
		b.sees(".notice", b.text("passkeyAdded"))
		b.count(1, "_passkeys WHERE NOT two_step")
		b.login(stored, testkit.Password).Expect(http.StatusOK)

		b.signOut()
		b.signInBySMS()
		b.at("account") // it has one now

		b.signOut()
		b.click("#use-passkey")
		b.at("account")
		b.count(1, "sessions WHERE method = 'passkey'")

		b.open("/.well-known/change-password")
		b.at("changePassword")
		b.follow("", "account")
		b.follow("security", "security")
		b.audit("security")
		b.follow("passkey", "addPasskey")
		b.click("[type=submit]")
		b.sees(".alert", b.text("passkeyAlreadyHere"))
		b.follow("security", "security")
		b.pass(stale)
		b.click(".row button[aria-label]")
		b.click("#go-on")
		b.click("dialog #use-passkey")
		b.sees(".notice", b.text("removed"))
		b.count(0, "_passkeys")

		b.signOut()
		b.click("#use-passkey") // the device still has it
		b.sees(".alert", b.text("passkeyUnknown"))
		b.submit("phone", typed, "password", testkit.Password)

		b.follow("security", "security")
		b.follow("two-step", "twoStep")
		b.audit("two-step")
		b.follow("security", "security")
		b.follow("passkey", "addPasskey")
		b.click("#two_step")
		b.sees(".caution", b.text("oldAppsStop"))
		b.audit("add-passkey")
		b.submit("name", markup)
		b.shownRecoveryCodes()
		b.click("#saved")
		b.sees(".row", markup)
		b.audit("security-on")
		b.Get("/api/profile", elsewhere.Auth()).Expect(http.StatusUnauthorized)

		b.signOut()
		b.submit("phone", typed, "password", testkit.Password)
		b.at("secondStepTitle")
		b.click("#use-passkey")
		b.at("account")

		b.signOut()
		recognise(false)
		b.click("#use-passkey")
		b.sees(".alert", b.text("passkeyStopped"))
		b.count(0, "sessions")
	})
}

func TestAPasskeyEnrolsAnAccountThatMust(t *testing.T) {
	t.Parallel()
	b := newNamedTab(t, "en", "", testkit.Env("MFA_REQUIRED=all"))
	b.open("/")
	b.plugIn()
	b.signInBySMS()
	b.at("twoStep")
	b.audit("enrol")
	b.signOut()

	b.signInBySMS()
	b.at("twoStep")
	b.click("#use-passkey")
	b.click("#saved")
	b.at("signIn")
	b.click("#use-passkey")
	b.at("account")
	b.count(1, "_passkeys WHERE two_step")
}
