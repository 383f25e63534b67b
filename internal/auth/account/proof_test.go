package account_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// link gives an account a way in through an OAuth2 provider.
func (a mobileApp) link(t *testing.T, who testkit.Account) {
	t.Helper()
	users, err := a.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	link := core.NewExternalAuth(a.Server)
	link.Load(testkit.Body{"collectionRef": users.Id, "recordRef": who.ID, "provider": "google", "providerId": "1"})
	testkit.Must(t, a.Server.Save(link))
}

func TestTheFirstProofTakesAllThatTheClaimantHad(t *testing.T) {
	t.Parallel()
	for name, proveIt := range map[string]func(a mobileApp){
		"reset":        func(a mobileApp) { a.regain(ownerPhone, "the-owners-own") },
		"code sign-in": func(a mobileApp) { a.signInByCode(ownerPhone) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newMobileApp(t)
			const claimantEmail = "claimant@example.org"
			claimant := a.claim(ownerPhone, claimantEmail)
			a.Put("/api/profile/device", testkit.Body{"device_token": "push-1"}, claimant.Auth()).Expect(http.StatusOK)
			a.forget(claimantEmail)
			codeInHand := a.Code(claimantEmail)
			a.link(t, claimant)

			proveIt(a)

			wantEqual(t, "phone proven", a.User(claimant.ID).Proven(user.FieldPhone), true)
			for _, table := range []string{"devices", "_codes WHERE guesses < 5", "_externalAuths"} {
				wantEqual(t, "rows in "+table, a.Count(table), 0)
			}
			a.profile(claimant).Refused(http.StatusUnauthorized, "unauthenticated")
			a.login(claimantEmail, testkit.Password).Expect(http.StatusUnauthorized)
			a.reset(claimantEmail, codeInHand, rivalPassword).Refused(http.StatusUnprocessableEntity, "code_invalid")

			a.forget(claimantEmail) // it is unproven, so it no longer counts
			wantEqual(t, "messages to the claimant", a.sentTo(claimantEmail), 1)
		})
	}
}

func TestCodeSignInLeavesAProvenAccountAsItIs(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)

	wantEqual(t, "account", a.signInByCode(ownerPhone).ID, who.ID)

	a.profile(who).Expect(http.StatusOK)
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestAnUnprovenPhoneYieldsToWhoeverProvesIt(t *testing.T) {
	t.Parallel()
	for name, proveIt := range map[string]func(a mobileApp) testkit.Account{
		"sign-up":      func(a mobileApp) testkit.Account { return a.SignUp(ownerPhone) },
		"code sign-in": func(a mobileApp) testkit.Account { return a.signInByCode(ownerPhone) },
		"profile": func(a mobileApp) testkit.Account {
			who := a.SignUp(sparePhone)
			a.prove(who, ownerPhone)
			return who
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newMobileApp(t)
			holder := a.claim(ownerPhone, ownerEmail)
			a.prove(holder, ownerEmail)
			a.forget(ownerPhone)
			wantEqual(t, "reset codes to the unproven phone", a.sentTo(ownerPhone), 0)

			prover := proveIt(a)

			wantEqual(t, "the prover's phone", a.User(prover.ID).Phone, ownerPhone)
			wantEqual(t, "the holder's phone", a.User(holder.ID).Phone, "")
			a.profile(holder).Expect(http.StatusOK)
			a.login(ownerEmail, testkit.Password).Expect(http.StatusOK)
		})
	}
}

func TestAHolderKeepsAPhoneByProvingItFirst(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	holder := a.claim(ownerPhone, ownerEmail)
	a.prove(holder, ownerEmail)
	code := a.start(ownerPhone, rivalPassword)
	wantEqual(t, "the phone, before any proof", a.User(holder.ID).Phone, ownerPhone)

	a.prove(holder, ownerPhone)

	a.verify(ownerPhone, code).Refused(http.StatusUnprocessableEntity, "already_taken")
	a.register(ownerPhone, rivalPassword).Refused(http.StatusUnprocessableEntity, "already_taken")
	a.profile(holder).Expect(http.StatusOK)
	wantEqual(t, "account", a.signInByCode(ownerPhone).ID, holder.ID)
}

func TestTakingTheLastProofAwayDoesNotHandTheAccountToAnUnprovenEmail(t *testing.T) {
	t.Parallel()
	const strangers = "stranger@example.org"
	for name, phone := range map[string]string{"released": "", "replaced": sparePhone} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newMobileApp(t)
			id := a.claim(ownerPhone, strangers).ID
			a.regain(ownerPhone, "the-owners-own")

			a.Edit(id, testkit.Body{"phone": phone})
			a.Edit(id, testkit.Body{"name": "Lina"})

			a.forget(strangers)
			wantEqual(t, "codes to the unproven email", a.sentTo(strangers), 0)
			a.login(strangers, "the-owners-own").Expect(http.StatusOK)
			if phone != "" {
				wantEqual(t, "the new number's account", a.signInByCode(phone).ID, id)
			} else {
				a.Edit(id, testkit.Body{"passed_over": ""})
				a.regain(strangers, "an-admin-vouched")
			}
			wantEqual(t, "passed_over", a.User(id).PassedOver, "")
		})
	}
}

func TestNoSMSCodeOpensAnAdmin(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	admin := a.Create(user.User{Role: user.RoleAdmin, Phone: ownerPhone, Email: ownerEmail})

	a.forget(ownerPhone)
	a.call("/api/password/forget", ownerPhone, testkit.Body{}, testkit.AsAdmin).Refused(http.StatusUnprocessableEntity, "validation_failed")
	wantEqual(t, "messages", a.sentTo(ownerPhone), 0)

	client := a.signInByCode(ownerPhone)
	if client.ID == admin.ID || a.User(client.ID).IsAdmin() {
		t.Error("a code by SMS opened an admin's account")
	}
	a.call("/api/auth/login", ownerEmail, testkit.Body{"password": testkit.Password}, testkit.AsAdmin).Expect(http.StatusOK)
}

func TestAPromotionEndsTheSessionsOfCodeSignIn(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.SignUp(ownerPhone)
	byCode := a.signInByCode(ownerPhone)
	byPassword := a.accountOf(a.login(ownerPhone, testkit.Password))

	a.Edit(byCode.ID, testkit.Body{"role": "admin"})

	a.Get("/api/v1/users", byCode.Auth()).Refused(http.StatusUnauthorized, "unauthenticated")
	a.Get("/api/v1/users", byPassword.Auth()).Expect(http.StatusOK)
}

func TestAResetRemovesALinkThatABorrowedSessionMade(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	a.link(t, a.SignUp(ownerPhone))

	a.regain(ownerPhone, "the-owners-own")

	wantEqual(t, "links", a.Count("_externalAuths"), 0)
}

func TestTheOldPhoneOrAddressIsToldWhenItIsReplaced(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	a.Post("/api/profile/language/switch/en", nil, who.Auth()).Expect(http.StatusOK)
	a.prove(who, ownerEmail)

	a.prove(who, sparePhone)
	a.prove(who, "new@example.org")

	for to, want := range map[string]string{ownerPhone: "phone number on your account was replaced", ownerEmail: "address was replaced"} {
		got, other := a.Message(to), a.Message(to) // of the other identifier, in either order
		if strings.Contains(other, want) {
			got = other
		}
		if !strings.Contains(got, want) || strings.Contains(got, "955123456") || strings.Contains(got, "new@") {
			t.Errorf("%s was told %q", to, got)
		}
	}
	wantEqual(t, "notices", a.Count("outbox WHERE code_id = ''"), 4)
}

func TestACodeToAReplacedPhoneIsDead(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	a.forget(ownerPhone)
	code := a.Code(ownerPhone)

	a.prove(who, sparePhone)

	a.reset(ownerPhone, code, rivalPassword).Refused(http.StatusUnprocessableEntity, "code_invalid")
	a.login(ownerPhone, testkit.Password).Expect(http.StatusUnauthorized)
	a.login(sparePhone, testkit.Password).Expect(http.StatusOK)
}
