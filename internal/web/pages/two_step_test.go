package pages_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/pquerna/otp/totp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// stale is past the time for which a session is fresh.
const stale = 11 * time.Minute

// inEachLanguage runs a flow in Arabic and in English.
func inEachLanguage(t *testing.T, flow func(*testing.T, string)) {
	t.Parallel()
	for _, lang := range []string{"ar", "en"} {
		t.Run(lang, func(t *testing.T) {
			t.Parallel()
			flow(t, lang)
		})
	}
}

// appCode is the next code of an authenticator app, since each works once.
func (b *tab) appCode(secret string) string {
	b.t.Helper()
	b.pass(30 * time.Second)
	code, err := totp.GenerateCode(secret, b.Now())
	testkit.Must(b.t, err)
	return code
}

func (b *tab) shownSecret() string {
	b.t.Helper()
	b.at("authenticator")
	return strings.ReplaceAll(eval[string](b, `$(".secret").textContent`), " ", "")
}

func (b *tab) shownRecoveryCodes() []string {
	b.t.Helper()
	b.until(`!$("[aria-busy]") && $("ul.secret").children.length === 10`)
	return eval[[]string](b, `[...$("ul.secret").children].map((code) => code.textContent)`)
}

// withApp gives an account an authenticator app, through the API.
func (b *tab) withApp(account testkit.Account) (secret string) {
	b.t.Helper()
	secret = b.Post("/api/account/totp", nil, account.Auth()).Expect(http.StatusOK).Text("data.secret")
	b.Post("/api/account/totp/confirm", testkit.Body{"code": b.appCode(secret)}, account.Auth()).Expect(http.StatusOK)
	return secret
}

func (b *tab) signOut() {
	b.t.Helper()
	b.click("#sign-out")
	b.at("signIn")
}

func TestAnAuthenticatorAppInABrowser(t *testing.T) {
	inEachLanguage(t, func(t *testing.T, lang string) {
		b := newTab(t, lang)
		elsewhere := b.signIn("/#security")
		b.at("security")
		b.sees(".caution", b.text("smsIsWeaker"))
		b.until(`!$("[href='#passkey']")`) // this server has no name
		b.follow("two-step", "twoStep")
		b.sees(".caution", b.text("oldAppsStop"))

		b.pass(stale)
		b.click("#use-app")
		b.click("#cancel")
		b.until(`!$("dialog") && !$("[aria-busy]") && $(".alert").textContent === ""`)
		b.click("#use-app")
		b.submit("reauth_password", "not-the-password")
		b.refuses("reauth_password", b.pick("incorrect", "غير صحيحة"))
		b.submit("reauth_password", testkit.Password)

		secret := b.shownSecret()
		b.until(`$("[href^='otpauth://totp/']").href.includes(%s) && new Set($(".qr").getContext("2d").getImageData(0, 0, 256, 256).data).size === 2`, secret)
		b.audit("authenticator")
		b.do(chromedp.Reload()) // as a phone does, while its owner is in the app
		b.sees("#lead", b.text("authenticatorResumed"))
		b.fill("code", arabicDigits(b.appCode(secret)))
		codes := b.shownRecoveryCodes()
		b.audit("recovery-codes")
		if saved := b.downloaded("#download", "recovery-codes.txt"); !strings.Contains(saved, strings.Join(codes, "\n")) {
			t.Errorf("the file holds %q", saved)
		}
		b.until(`![%s, %s].some((secret) => JSON.stringify([sessionStorage, localStorage]).includes(secret))`, secret, codes[0])
		b.click("#saved")
		b.sees("#lead", b.text("twoStepIsOn"))
		b.Get("/api/profile", elsewhere.Auth()).Expect(http.StatusUnauthorized)

		b.signOut()
		b.submit("phone", typed, "password", testkit.Password)
		b.at("secondStepTitle")
		b.audit("second-step")
		b.click(".swap")
		b.focused("#mfa_code")
		b.press(codes[0]) // key by key, so that it must not go at its sixth digit
		b.at("account")
		b.count(0, "_wrong_steps")

		b.follow("security", "security")
		b.sees(".row", b.text("codesLeft", "{count}", "9"))
		b.pass(stale)
		b.click("#renew-codes")
		b.click("#go-on")
		b.fill("reauth_password", testkit.Password)
		b.audit("reauth")
		code := b.appCode(secret)
		b.fill("mfa_code", wrong(code))
		b.refuses("mfa_code", b.pick("wrong", "غير صحيح"))
		b.fill("mfa_code", code)
		if renewed := b.shownRecoveryCodes(); renewed[1] == codes[1] {
			t.Error("the codes are the old ones")
		}

		b.click("#saved")
		b.at("security")
		b.click(".row button[aria-label]")
		b.sees("dialog", b.text("removeEndsTwoStep"))
		b.audit("remove")
		b.click("#go-on")
		b.sees("#lead", b.text("twoStepIsOff"))
		b.login(stored, testkit.Password).Expect(http.StatusOK)
	})
}

func staleSessionProvesItselfByCode(b *tab) {
	b.open("/#sign-in-by-code")
	b.submit("phone", typed)
	b.fill("code", b.Code(stored))
	b.follow("password", "setPassword")

	b.pass(stale)
	b.submit("password", newPassword)
	b.until(`$("dialog") && !$("#reauth_password")`)
	b.click("#send-code")
	b.sees("dialog [role=status]", shown)
	b.audit("reauth-by-code")
	b.fill("reauth_code", b.Code(stored))
	b.sees(".notice", b.text("passwordSaved")) // with nothing typed again
	b.login(stored, newPassword).Expect(http.StatusOK)
}

func secondStepFollowsACodeAndAReset(b *tab) {
	b.open("/.well-known/change-password")
	secret := b.withApp(b.SignUp(stored))
	b.follow("sign-in-by-code", "signInByCode")
	b.submit("phone", typed)
	b.fill("code", b.Code(stored))
	b.at("secondStepTitle")
	b.do(chromedp.Reload())
	b.fill("mfa_code", b.appCode(secret))
	b.at("changePassword") // where it was going

	b.signOut()
	b.pass(time.Minute)
	b.follow("forgot", "resetTitle")
	b.submit("phone", typed)
	b.fill("code", b.Code(stored))
	b.at("newPasswordTitle")
	b.submit("password", newPassword)
	b.at("secondStepTitle")
	b.sees(".notice", b.text("passwordSaved"))

	b.pass(6 * time.Minute)
	b.fill("mfa_code", b.appCode(secret))
	b.at("signIn")
	b.sees(".notice", b.text("signInLapsed"))
}

func strictModeEnrolsAndEndsTheOldSession(b *tab) {
	const password = "quince harbour lantern 58"
	b.open("/#sign-up")
	b.submit("phone", typed, "password", password)
	b.fill("code", b.Code(stored))
	b.sees("#lead", b.text("enrolLead"))
	b.sees(".caution", b.text("oldAppsStop"))
	b.click("#use-app")
	secret := b.shownSecret()
	b.fill("code", b.appCode(secret))
	b.click("#saved")
	b.sees(".notice", b.text("enrolled"))
	b.count(0, "sessions")

	signIn := func() {
		b.submit("phone", typed, "password", password)
		b.fill("mfa_code", b.appCode(secret))
	}
	signIn()
	for range 2 { // a token in use is renewed before it expires, since it cannot be after
		b.at("account")
		b.pass(40 * time.Minute)
		b.follow("devices", "devices")
		b.click(".back")
	}
	b.at("account")

	b.pass(2 * time.Hour)
	b.follow("security", "signIn")
	b.count(1, "sessions")
	signIn()
	b.at("security")
	b.count(1, "sessions")

	b.click(".row button[aria-label]")
	b.click("#go-on")
	b.sees(".notice", b.text("removed"))
	b.click(".back")
	b.sees(".notice", b.text("signInToEnrol"))
	b.count(0, "sessions")
}
