package pages_test

import (
	"net/http"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func (b *tab) loadedTheSolver(want bool) {
	b.t.Helper()
	b.until(`performance.getEntriesByType("resource").some((r) => r.name.includes("/assets/challenge-")) === %s`, want)
}

func challengeIsSolvedUnasked(b *tab) {
	b.open("/#sign-up")
	b.at("signUp")
	b.loadedTheSolver(false)
	b.submit("phone", typed, "password", testkit.Password)
	b.at("codeTitle")
	b.loadedTheSolver(true)

	b.pass(time.Minute)
	b.click(`#resend[aria-disabled="false"]`)
	b.sees(".notice", b.text("codeResent"))
	b.fill("code", b.Code(stored))
	b.at("account")
	b.count(2, "_solved_challenges")
}

func crowdedAddressSolvesAChallenge(b *tab) {
	b.Post("/api/auth/code/send", testkit.Body{"phone": "+963955123456"}).Expect(http.StatusOK)
	b.open("/#sign-in-by-code")
	b.submit("phone", typed)
	b.at("codeTitle")
	b.count(1, "_solved_challenges")
}
