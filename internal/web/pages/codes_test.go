package pages_test

import (
	"github.com/chromedp/chromedp/kb"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// hasCalled waits for the page to have made some number of calls to a route, and to be idle.
func (b *tab) hasCalled(route string, times int) {
	b.t.Helper()
	b.until(`!$("[aria-busy]") && performance.getEntriesByName(%s).length === %s`, b.site+"/api/"+route, times)
}

func wholeCodeSendsItselfOnce(b *tab) {
	b.open("/#sign-in-by-code")
	b.submit("phone", typed)
	b.focused("#code")
	code := b.Code(stored)

	b.press(wrong(code))
	b.refuses("code", "wrong or has expired")
	b.press(kb.Backspace + code[5:]) // the same again
	b.hasCalled("auth/code/verify", 1)

	// Pasted with a space in it, filled once more by the keyboard, and confirmed at once.
	eval[bool](b, js(`for (const text of [%s, %s]) {
		$("#code").value = text;
		$("#code").dispatchEvent(new Event("input"));
	}
	$("[type=submit]").click(), true`, code[:3]+" "+code[3:], code))
	b.at("account")
	b.hasCalled("auth/code/verify", 2)
}

// Chromium on a computer gets no SMS, so the test stands in for the phone.
func codeIsReadFromTheSMS(b *tab) {
	b.open("/#sign-in-by-code")
	eval[bool](b, `window.OTPCredential ??= class {};
		navigator.credentials.get = (wanted) => new Promise((deliver) => Object.assign(window, {wanted, deliver})); true`)
	b.submit("phone", typed)
	b.until(`wanted.otp.transport[0] === "sms" && !wanted.signal.aborted && $("#code")`)
	eval[bool](b, js(`deliver({code: %s}), true`, b.Code(stored)))
	b.at("account")
	b.until(`wanted.signal.aborted`)
}

func codeWithAPasswordKeepsTheAccount(b *tab) {
	claimant := b.Create(user.User{Phone: stored, Email: "lina@example.org", EmailProvenAt: b.Now()})
	b.open("/#sign-in-by-code")
	b.click("#claimed")
	b.submit("phone", typed)
	b.fill("code", b.Code(stored))
	b.focused("#password") // the code waits for it
	b.audit("code-with-password")
	b.submit("password", "not-the-password")
	b.sees(".alert", b.text("wrongCredentials"))
	b.submit("password", testkit.Password)
	b.sees(`a[href="#email"]`, "lina@example.org")
	b.count(1, "users")
	if !b.User(claimant.ID).Proven(user.FieldPhone) {
		b.t.Error("the phone is not proven")
	}
}
