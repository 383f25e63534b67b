package pages_test

import (
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const newPassword = "another-key-8"

func arabicDigits(text string) string {
	return strings.Map(func(c rune) rune { return c - '0' + '٠' }, text)
}

// wrong is any code but the given one.
func wrong(code string) string { return string(code[0]^1) + code[1:] }

func (b *tab) login(phone, password string) *testkit.Reply {
	b.t.Helper()
	return b.Post("/api/auth/login", testkit.Body{"phone": phone, "password": password}, testkit.AsClient)
}

func (b *tab) count(want int, from string, args ...any) {
	b.t.Helper()
	if got := b.Count(from, args...); got != want {
		b.t.Fatalf("%d rows in %s %v, want %d", got, from, args, want)
	}
}

func signUpAndSignInAgain(b *tab) {
	b.open("/")
	b.at("signIn")
	b.audit("sign-in")
	b.follow("sign-up", "signUp")
	b.focused("h1")

	b.submit("password", "short")
	b.refuses("phone", b.text("phoneMissing"))
	b.sees("#password-error", b.text("passwordShort", "{min}", "8"))
	b.submit("phone", "0944", "password", testkit.Password)
	b.refuses("phone", b.pick("too short", "أقصر"))
	b.audit("sign-up")

	name := b.pick("Lina Haddad", "لينا حداد")
	b.until(`$("#phone").matches("[autocomplete=username]:dir(ltr)") && $("#password").matches("[type=password][autocomplete=new-password]")`)
	b.submit("full_name", name, "phone", arabicDigits(typed))
	b.at("codeTitle")
	b.focused(`#code[autocomplete="one-time-code"][inputmode="numeric"]:dir(ltr)`)
	b.sees("#lead :dir(ltr)", shown)
	b.sees(`#resend[aria-disabled="true"]`, "1:00")
	first := b.Code(stored)
	b.fill("code", first[:4])
	b.audit("code")

	b.fill("code", wrong(first))
	b.refuses("code", b.pick("wrong or has expired", "غير صحيح"))
	b.pass(59 * time.Second)
	b.sees(`#resend[aria-disabled="true"]`, "0:01")
	b.pass(time.Second)
	b.click(`#resend[aria-disabled="false"]`)
	b.sees(".notice", b.text("codeResent"))
	b.sees(`#resend[aria-disabled="true"]`, "1:00")

	b.fill("code", arabicDigits(b.Code(stored)))
	b.at("account")
	b.sees("h1", name)
	b.sees("#announcer", b.text("welcome"))
	b.count(1, "users WHERE phone = ? AND status = 'active' AND locale = ?", stored, b.lang)
	b.audit("account")

	b.click("#sign-out")
	b.at("signIn")
	b.count(0, "sessions")
	b.submit("phone", typed, "password", "not-the-password")
	b.sees(".alert", b.text("wrongCredentials"))
	b.audit("sign-in-refused")
	b.submit("password", testkit.Password)
	b.at("account")
	b.until(`location.href === %s && !JSON.stringify(localStorage).includes("eyJ") && !document.cookie`, b.URL+"/")
}

func signInByCodeAndSetAPassword(b *tab) {
	const german = "+4915123456789"
	b.open("/#sign-in-by-code")
	b.at("signInByCode")
	b.sees(".caution", b.text("smsIsWeaker"))
	b.audit("sign-in-by-code")

	b.click(".country")
	b.until(`$(".countries").children.length > 200`)
	b.submit("country-search", "no such land")
	b.sees("dialog [role=status]", b.text("noCountry"))
	b.fill("country-search", b.pick("+96", "٩٦"))
	b.sees(".countries [aria-current]", "+963")
	b.audit("countries")
	b.submit("country-search", b.pick("germ", "المانيا"))
	b.sees(".country", "+49")
	b.focused(`#phone:not([aria-invalid="true"])`)

	b.submit("phone", "0151 23456789")
	b.at("codeTitle")
	b.fill("code", b.Code(german))
	b.at("account")

	b.follow("password", "setPassword")
	b.until(`!$("#current_password")`)
	b.audit("set-password")
	b.submit("password", newPassword)
	b.sees(".notice", b.text("passwordSaved"))
	b.login(german, newPassword).Expect(http.StatusOK)
}

func finishASignUpAndResetThePassword(b *tab) {
	b.Post("/api/auth/register", testkit.Body{"phone": stored, "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	b.open("/")
	b.submit("phone", typed, "password", testkit.Password)
	b.at("codeTitle")
	b.sees(".notice", b.text("stillPending"))
	b.do(chromedp.Reload()) // as a phone does, while its owner reads the SMS
	b.at("codeTitle")
	b.fill("code", b.Code(stored))
	b.at("account")
	b.click("#sign-out")

	b.at("signIn")
	b.fill("phone", typed)
	b.follow("forgot", "resetTitle")
	b.audit("forgot")
	b.click("[type=submit]") // the number came along
	b.at("codeTitle")
	b.fill("code", b.Code(stored))
	b.at("newPasswordTitle")
	b.fill("password", newPassword)
	b.click("#password + button")
	b.until(`$("#password").type === "text"`)
	b.audit("new-password")
	b.click("[type=submit]")

	b.at("account")
	b.sees(".notice", b.text("passwordSaved"))
	b.login(stored, testkit.Password).Expect(http.StatusUnauthorized)
	b.login(stored, newPassword).Expect(http.StatusOK)
}

func deleteByTheStoreLink(b *tab) {
	elsewhere := b.SignUp(stored)
	b.open("/delete-account")
	b.at("deleteTitle")
	b.sees(".facts", b.pick("30 days", "30 يوم"))
	b.audit("delete-sign-in")

	b.follow("sign-in-by-code", "signInByCode")
	b.submit("phone", typed)
	b.fill("code", b.Code(stored))
	b.at("deleteTitle")
	b.sees("#lead", shown)
	b.click(".button.danger")
	b.refuses("understood", b.text("deleteUnconfirmed"))
	b.audit("delete")
	b.count(0, "users WHERE deleted_at != ''")

	b.press(" " + kb.Tab + kb.Enter)
	b.at("deletedTitle")
	b.audit("deleted")
	b.count(1, "users WHERE deleted_at != ''")
	b.Get("/api/profile", elsewhere.Auth()).Expect(http.StatusUnauthorized)
}
