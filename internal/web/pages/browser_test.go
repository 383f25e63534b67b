package pages_test

import (
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// The phone of every flow's account.
const (
	stored = "+963944567890"
	typed  = "0944567890"
	shown  = "+963 944567890"
)

type scenario struct {
	name    string
	run     func(*tab)
	options []testkit.Option
}

func env(pairs ...string) []testkit.Option { return []testkit.Option{testkit.Env(pairs...)} }

// TestInABrowser runs the flows in each language, and the behaviours in one.
func TestInABrowser(t *testing.T) {
	t.Parallel()
	run := func(name string, s scenario, lang string) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s.run(newTab(t, lang, s.options...))
		})
	}

	for _, flow := range []scenario{
		{name: "SignUpAndSignInAgain", run: signUpAndSignInAgain},
		{name: "SignInByCodeAndSetAPassword", run: signInByCodeAndSetAPassword},
		{name: "FinishASignUpAndResetThePassword", run: finishASignUpAndResetThePassword},
		{name: "ManageTheAccount", run: manageTheAccount, options: env("PUBLIC_URL=https://auth.example.com")},
		{name: "DeleteByTheStoreLink", run: deleteByTheStoreLink, options: env("PURGE_DELETED_AFTER=30d")},
	} {
		for _, lang := range []string{"ar", "en"} {
			run(flow.name+"/"+lang, flow, lang)
		}
	}

	for _, behaviour := range []scenario{
		{name: "FirstVisitTakesFourRequestsAndTheNextOne", run: firstVisitTakesFourRequestsAndTheNextOne},
		{name: "WholeCodeSendsItselfOnce", run: wholeCodeSendsItselfOnce},
		{name: "CodeIsReadFromTheSMS", run: codeIsReadFromTheSMS},
		{name: "CodeWithAPasswordKeepsTheAccount", run: codeWithAPasswordKeepsTheAccount},
		{name: "StaleSessionProvesItselfByCode", run: staleSessionProvesItselfByCode, options: env("REAUTH=on")},
		{name: "SecondStepFollowsACodeAndAReset", run: secondStepFollowsACodeAndAReset},
		{name: "StrictModeEnrolsAndEndsTheOldSession", run: strictModeEnrolsAndEndsTheOldSession, options: env("STRICT=on")},
		{name: "KeyboardAloneSignsIn", run: keyboardAloneSignsIn},
		{name: "SavedEmailInThePhoneFieldSignsIn", run: savedEmailInThePhoneFieldSignsIn},
		{name: "SwitchingLanguageKeepsWhatWasTyped", run: switchingLanguageKeepsWhatWasTyped},
		{name: "LostConnectionKeepsWhatWasTyped", run: lostConnectionKeepsWhatWasTyped},
		{name: "LostScriptOffersAnotherTry", run: lostScriptOffersAnotherTry},
		{name: "GoingBackFromTheCodeKeepsTheName", run: goingBackFromTheCodeKeepsTheName},
		{name: "RefusedChangeSaysWhyInPlainWords", run: refusedChangeSaysWhyInPlainWords},
		{name: "ExpiredTokenIsRefreshedOnce", run: expiredTokenIsRefreshedOnce},
		{name: "DeadSessionLeadsToSignIn", run: deadSessionLeadsToSignIn},
		{name: "ResendWaitsAsLongAsTheServerSays", run: resendWaitsAsLongAsTheServerSays, options: env("RATE_LIMITS=on", "CODES_PER_HOUR=1")},
		{name: "ChallengeIsSolvedUnasked", run: challengeIsSolvedUnasked, options: env("CHALLENGE=on")},
		{name: "CrowdedAddressSolvesAChallenge", run: crowdedAddressSolvesAChallenge, options: env("RATE_LIMITS=on", "CODES_PER_ADDRESS=1")},
		{name: "ResetCodeThatExpiresIsAskedForAgain", run: resetCodeThatExpiresIsAskedForAgain},
		{name: "SettingsShapeThePages", run: settingsShapeThePages, options: env(
			"APP_NAME="+markup, "CODE_SIGN_IN=off", "CODE_LENGTH=4", "CODE_COOLDOWN=90s", "MOBILE_PASSWORD_MAX=64")},
	} {
		run(behaviour.name, behaviour, "en")
	}
}
