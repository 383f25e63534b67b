package account_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// wantNoPassword checks that neither sign-up's password opens the account.
func (a mobileApp) wantNoPassword() {
	a.login(ownerPhone, testkit.Password).Refused(http.StatusUnauthorized, "invalid_credentials")
	a.login(ownerPhone, rivalPassword).Refused(http.StatusUnauthorized, "invalid_credentials")
}

func TestALaterSignUpReplacesAPendingOneWhole(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.call("/api/auth/register", ownerPhone, testkit.Body{"password": rivalPassword, "full_name": "Someone", "locale": "en"}).
		Expect(http.StatusOK)
	a.Code(ownerPhone)
	a.Advance(time.Hour)

	who := a.SignUp(ownerPhone)

	wantEqual(t, "accounts", a.Count("users"), 1)
	wantEqual(t, "name and locale", a.User(who.ID).Name+a.User(who.ID).Locale, "ar")
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
	a.login(ownerPhone, rivalPassword).Expect(http.StatusUnauthorized)
}

func TestAPendingSignUpReservesNothingFromTheOtherAPIs(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	code := a.start(ownerPhone, rivalPassword)

	who := a.claim(ownerPhone, "")

	a.verify(ownerPhone, code).Refused(http.StatusUnprocessableEntity, "code_invalid")
	a.login(ownerPhone, rivalPassword).Expect(http.StatusUnauthorized)
	wantEqual(t, "account", a.accountOf(a.login(ownerPhone, testkit.Password)).ID, who.ID)
}

func TestContestedSignUpsLeaveAnAccountWithoutAPassword(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.start(ownerPhone, testkit.Password)
	a.Advance(59 * time.Minute)
	a.start(ownerPhone, rivalPassword)
	code := a.start(ownerPhone, rivalPassword) // saying it twice wins nothing

	who := a.accountOf(a.verify(ownerPhone, code))
	a.wantNoPassword()

	a.Put("/api/profile/update-password", testkit.Body{"password": "first-password"}, who.Auth()).Expect(http.StatusOK)
	a.login(ownerPhone, "first-password").Expect(http.StatusOK)
	a.Put("/api/profile/update-password", testkit.Body{"password": "second-password"}, who.Auth()).
		Refused(http.StatusUnprocessableEntity, "validation_failed")
}

func TestAskingForTheCodeAgainKeepsASignUpInTheContest(t *testing.T) {
	t.Parallel()
	for name, meanwhile := range map[string]func(a mobileApp){
		"still pending": func(mobileApp) {},
		"displaced": func(a mobileApp) {
			a.Post("/api/profile/delete/account", nil, a.claim(ownerPhone, "").Auth()).Expect(http.StatusOK)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newMobileApp(t)
			a.start(ownerPhone, testkit.Password)
			a.Advance(3 * time.Hour)
			a.call("/api/auth/send", ownerPhone, testkit.Body{}).Expect(http.StatusOK)
			a.Code(ownerPhone)

			meanwhile(a)
			a.verify(ownerPhone, a.start(ownerPhone, rivalPassword)).Expect(http.StatusOK)

			a.wantNoPassword()
		})
	}
}

func TestAnAccountWithoutAPasswordCanGetOneByReset(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.signInByCode(ownerPhone)
	a.login(ownerPhone, "!").Expect(http.StatusUnauthorized) // what is stored in place of a hash

	a.regain(ownerPhone, testkit.Password)
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestARetriedSignUpKeepsItsPasswordAndItsCode(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "CODE_COOLDOWN=60s")
	code := a.start(ownerPhone, testkit.Password)
	a.register(ownerPhone, testkit.Password).Expect(http.StatusOK)

	wantEqual(t, "messages", a.sentTo(ownerPhone), 1)
	a.verify(ownerPhone, code).Expect(http.StatusOK)
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestARivalWithinTheCooldownContestsTheSignUp(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "CODE_COOLDOWN=60s")
	code := a.start(ownerPhone, testkit.Password)
	a.register(ownerPhone, rivalPassword).Expect(http.StatusOK)

	a.verify(ownerPhone, code).Expect(http.StatusOK)
	a.wantNoPassword()
}

func TestUsingUpANumbersCodesDoesNotWinTheContest(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on", "CODES_PER_HOUR=1")
	code := a.start(ownerPhone, rivalPassword)
	a.register(ownerPhone, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_codes")

	a.verify(ownerPhone, code).Expect(http.StatusOK)
	a.wantNoPassword()
}

func TestClearingASignUpAwayThroughAnotherAPIDoesNotWinTheContest(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.start(ownerPhone, testkit.Password)

	detour := a.claim(ownerPhone, "")
	a.Post("/api/profile/delete/account", nil, detour.Auth()).Expect(http.StatusOK)
	code := a.start(ownerPhone, rivalPassword)

	a.verify(ownerPhone, code).Expect(http.StatusOK) // the owner types the latest code
	a.wantNoPassword()
}

func TestSigningUpAgainGivesACodeNoMoreGuesses(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "CODE_COOLDOWN=60s")
	code := a.start(ownerPhone, testkit.Password)
	for range 5 {
		a.register(ownerPhone, testkit.Password).Expect(http.StatusOK)
		a.verify(ownerPhone, "1234567").Expect(http.StatusUnprocessableEntity)
	}

	a.register(ownerPhone, testkit.Password).Refused(http.StatusTooManyRequests, "code_cooldown")
	a.verify(ownerPhone, code).Refused(http.StatusUnprocessableEntity, "code_invalid")
}

func TestCodeSignInDropsAPendingSignUpsPassword(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.start(ownerPhone, rivalPassword)

	a.profile(a.signInByCode(ownerPhone)).Expect(http.StatusOK)

	wantEqual(t, "accounts", a.Count("users"), 1)
	a.wantNoPassword()
}
