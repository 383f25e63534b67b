package pages_test

import (
	"io/fs"
	"regexp"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// memberScreens reads the addresses from the pages' own table, so that a new screen is tried too.
func memberScreens(t *testing.T) []string {
	routes, err := fs.ReadFile(source(), "assets/js/routes.js")
	testkit.Must(t, err)
	table := regexp.MustCompile(`(?s)const forMembers = \{.*?\n\};`).Find(routes)
	var names []string
	for _, row := range regexp.MustCompile(`(?m)^  "?([\w-]+)"?:`).FindAllSubmatch(table, -1) {
		names = append(names, string(row[1]))
	}
	if len(names) < 11 {
		t.Fatalf("found only %q", names)
	}
	return names
}

func TestSignOutIsOnEveryScreen(t *testing.T) {
	t.Parallel()
	b := newNamedTab(t, "ar", "", testkit.Env("APP_NAME=A name far too long for the band of a small phone"))
	elsewhere := b.SignUp(stored)
	b.open("/")

	signsOutBy := func(button string, reach func()) {
		t.Helper()
		b.at("signIn")
		b.until(`!$("#sign-out").checkVisibility()`)
		b.submit("phone", typed, "password", testkit.Password)
		b.at("account")
		b.count(1, "sessions WHERE device_type = 'web'")
		reach()
		b.until(`!$("main[aria-busy]") && ((box) => box.left >= 0 && box.right <= innerWidth && box.bottom <= innerHeight)($(%s).getBoundingClientRect())`, button)
		b.click(button)
		b.sees(".notice", b.text("signedOut"))
		b.until(`!$("dialog") && !JSON.stringify(sessionStorage).includes("eyJ")`)
		b.count(0, "sessions WHERE device_type = 'web'")
	}
	visit := func(screen string) {
		eval[bool](b, js(`$(".card").id = "before"; location.hash = %s; true`, "#"+screen))
		b.until(`!$("#before") && !$("#retry")`)
	}

	signsOutBy("#sign-out", func() {})
	for _, screen := range memberScreens(t) {
		signsOutBy("#sign-out", func() { visit(screen) })
	}
	signsOutBy("#sign-out", func() {
		visit("email")
		b.submit("email", "lina@example.org")
		b.at("codeTitle")
	})
	signsOutBy("#sign-out", func() {
		b.setOffline(true)
		b.follow("devices", "failedTitle")
		b.setOffline(false)
	})
	signsOutBy("#not-you", func() { // a dialog covers the band
		visit("two-step")
		b.pass(stale)
		b.click("#use-app")
	})
	b.count(1, "sessions WHERE user = ?", elsewhere.ID)
	signsOutBy("#sign-out", func() {
		visit("two-step")
		b.click("#use-app")
		b.fill("code", b.appCode(b.shownSecret()))
		b.shownRecoveryCodes()
	})
}
