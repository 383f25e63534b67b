package pages_test

import (
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func keyboardAloneSignsIn(b *tab) {
	b.SignUp(stored)
	b.open("/")
	b.focused("h1")
	b.press(kb.Tab + kb.Tab + kb.Enter)
	b.focused("#country-search")
	b.press(kb.Escape)
	b.focused(".country")
	b.press(kb.Tab + typed + kb.Tab + testkit.Password + kb.Enter)
	b.at("account")
	b.focused("h1")
	b.press(kb.Tab + kb.Enter)
	b.at("editProfile")
	b.until(`document.title === "Edit profile · Miftah"`)
	eval[bool](b, `history.back(), true`)
	b.at("account")
}

func savedEmailInThePhoneFieldSignsIn(b *tab) {
	const email = "lina@example.org"
	b.Create(user.User{Email: email})
	b.open("/delete-account")
	b.fill("phone", email) // as a password manager does
	b.focused("#email")
	b.submit("password", testkit.Password)
	b.sees("#lead", email)
}

func switchingLanguageKeepsWhatWasTyped(b *tab) {
	b.open("/?lang=ar#sign-up") // the address outranks the browser's English
	b.sees("h1", "إنشاء حساب")
	b.fill("full_name", "لينا")
	b.fill("phone", typed)
	b.fill("password", testkit.Password)
	b.click("#language")
	b.sees("h1", "Create an account")
	b.until(`[...document.querySelectorAll("input")].map((i) => i.value).join() === %s`, "لينا,"+typed+","+testkit.Password)

	b.click("#language")
	b.sees("h1", "إنشاء حساب")
	b.open("/")
	b.sees("h1", "تسجيل الدخول") // and so does a choice
}

func lostConnectionKeepsWhatWasTyped(b *tab) {
	b.SignUp(stored)
	b.open("/")
	b.at("signIn")
	b.setOffline(true)
	b.submit("phone", typed, "password", testkit.Password)
	b.sees(".alert[role=alert]", b.text("offline"))
	b.click(".country")
	b.sees("dialog .alert", b.text("offline"))
	b.setOffline(false)
	b.click("dialog > .button")
	b.click(`.countries [value="SY"]`)
	b.submit() // with nothing typed again
	b.at("account")

	b.setOffline(true)
	b.follow("devices", "failedTitle")
	b.audit("offline")
	b.setOffline(false)
	b.click("#retry")
	b.at("devices")
}

func lostScriptOffersAnotherTry(b *tab) {
	b.SignUp(stored)
	b.cutOff(b.URL + "/assets/*.js")
	b.open("/delete-account")
	eval[bool](b, `document.getAnimations().forEach((wait) => wait.finish()), true`)
	b.until(`$(".stalled").checkVisibility({visibilityProperty: true})`)
	b.cutOff(b.URL + "/assets/later-*.js")
	b.click(".stalled a")
	b.at("deleteTitle")

	b.submit("phone", typed, "password", testkit.Password)
	b.at("failedTitle")
	b.setOffline(false)
	b.click("#retry")
	b.sees("#lead", shown)
}

func goingBackFromTheCodeKeepsTheName(b *tab) {
	b.open("/#sign-up")
	b.submit("full_name", "Lina", "phone", typed, "password", testkit.Password)
	b.at("codeTitle")
	b.follow("sign-up", "signUp")
	b.until(`$("#full_name").value === "Lina" && $("#phone").value === %s`, typed)
}

func refusedChangeSaysWhyInPlainWords(b *tab) {
	const taken, contested, free = "+963933111222", "omar@example.org", "lina@example.org"
	b.SignUp(taken)
	b.signIn("/#phone")
	b.at("changePhone")
	b.submit("phone", taken)
	b.refuses("phone", b.text("phoneTaken"))

	b.follow("", "account")
	b.follow("email", "addEmail")
	b.submit("email", "lina@")
	b.refuses("email", b.text("emailInvalid"))
	b.submit("email", contested)
	b.at("codeTitle")
	b.Create(user.User{Email: contested, EmailProvenAt: b.Now()})
	b.fill("code", b.Code(contested))
	b.sees(".alert", b.text("emailTaken"))

	b.follow("email", "addEmail")
	b.submit("email", free)
	b.fill("code", b.Code(free))
	b.at("account")
	b.follow("email", "changeEmail")
	b.until(`$("#email").value === ""`)
	b.submit("email", strings.ToUpper(free))
	b.refuses("email", "already verified")
}

func expiredTokenIsRefreshedOnce(b *tab) {
	account := b.signIn("/")
	b.at("account")
	b.pass(2 * time.Hour)

	eval[bool](b, `$(".switch").click(), $(".segments [lang=en]").click(), true`) // two calls at once
	b.until(`$(".switch").ariaChecked === "true" && $(".segments [lang=en]").ariaPressed === "true"`)
	if n := eval[int](b, js(`performance.getEntriesByName(%s).length`, b.URL+"/api/token/refresh")); n != 1 || !b.User(account.ID).Notify {
		b.t.Errorf("%d refreshes, and notifications are %t", n, b.User(account.ID).Notify)
	}
	b.do(chromedp.Reload())
	b.at("account")
}

func deadSessionLeadsToSignIn(b *tab) {
	elsewhere := b.signIn("/")
	b.at("account")
	b.Do(http.MethodDelete, "/api/profile/sessions", nil, elsewhere.Auth()).Expect(http.StatusOK)
	b.follow("devices", "signIn")
	b.sees(".notice", b.text("sessionEnded"))
	b.submit("phone", typed, "password", testkit.Password)
	b.at("devices")

	b.pass(15 * 24 * time.Hour) // too old to refresh
	b.follow("", "signIn")
	b.submit("phone", typed, "password", testkit.Password)
	b.at("account")

	b.Edit(elsewhere.ID, testkit.Body{"is_banned": true})
	b.click(".switch")
	b.at("signIn")
	b.sees(".notice", "Your account is banned.")
}

func resendWaitsAsLongAsTheServerSays(b *tab) {
	b.open("/#sign-in-by-code")
	b.submit("phone", typed)
	b.at("codeTitle")
	b.click("#resend") // too early, so it asks for nothing
	b.pass(time.Minute)
	b.click(`#resend[aria-disabled="false"]`)
	b.sees(".alert", "in 59 minutes")
	b.sees(`#resend[aria-disabled="true"]`, "59:00")
	b.until(`performance.getEntriesByName(%s).length === 2`, b.URL+"/api/auth/code/send")

	b.do(chromedp.Reload())
	b.sees(`#resend[aria-disabled="true"]`, "59:00")
}

func resetCodeThatExpiresIsAskedForAgain(b *tab) {
	b.SignUp(stored)
	b.open("/#forgot")
	b.submit("phone", typed)
	b.at("codeTitle")
	b.pass(20 * time.Second)
	b.follow("forgot", "resetTitle")
	b.click("[type=submit]") // within the cooldown, so the first code stands
	b.sees(".notice", b.text("codeAlreadySent"))
	b.sees("#resend", "0:40")

	b.fill("code", b.Code(stored))
	b.at("newPasswordTitle")
	b.pass(10 * time.Minute)
	b.submit("password", newPassword)
	b.sees(".notice", b.text("codeExpired"))
	b.click("#resend")
	b.sees(".notice", b.text("codeResent"))
	b.fill("code", b.Code(stored))
	b.at("newPasswordTitle")
}

func settingsShapeThePages(b *tab) {
	b.open("/#sign-in-by-code")
	b.at("signIn")
	b.sees(".brand", markup)
	b.until(`!$("[href='#sign-in-by-code']")`)
	b.audit("settings")

	b.follow("sign-up", "signUp")
	b.submit("phone", typed, "password", strings.Repeat("x", 65)) // not cut to fit
	b.refuses("password", "at most 64")
	b.until(`$("#password[minlength='8'][maxlength='64']").getAttribute("passwordrules") === "minlength: 8; maxlength: 64;"`)
	b.submit("password", strings.Repeat("x", 64))
	b.sees("#resend", "1:30")
	b.submit("code", "12")
	b.refuses("code", "4 digits")
	b.fill("code", b.Code(stored))
	b.follow("delete", "deleteTitle")
	b.sees(".facts", b.text("factKept"))
}
