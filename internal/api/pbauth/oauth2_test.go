package pbauth_test

import (
	"net/http"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const email = "lina@example.org"

func withProvider(t *testing.T) (*testkit.Kit, *testkit.Provider) {
	t.Helper()
	t.Parallel()
	k := testkit.New(t)
	return k, k.OAuth2()
}

func TestOAuth2MakesAClientAndPassesTheGate(t *testing.T) {
	k, p := withProvider(t)
	first := p.SignIn("oidc", testkit.Vouched("1", "Lina@Example.org"))
	a := accountOf(first)
	equal(t, "isNew", first.Text("meta.isNew"), "true")
	equal(t, "the account", k.Count(
		"users WHERE role = 'user' AND phone = '' AND email = ? AND verified AND name = 'لينا' AND password = '!'", email), 1)
	equal(t, "sessions", k.Count("sessions WHERE method = 'oauth2' AND api = 'pocketbase'"), 1)
	k.Get("/api/profile", a.Auth()).Expect(http.StatusOK)

	again := p.SignIn("oidc", testkit.Vouched("1", "moved@example.org"))
	equal(t, "the second sign-in's account", accountOf(again).ID, a.ID)
	equal(t, "isNew", again.Text("meta.isNew"), "false")
	p.SignIn("oidc", testkit.Vouched("2", email)).Refused(http.StatusBadRequest, "already_taken")
	p.SignIn("oidc", testkit.Vouched("", "nobody@example.org")).Expect(http.StatusBadRequest)

	k.Edit(a.ID, body{"is_banned": true})
	p.SignIn("oidc", testkit.Vouched("1", email)).Refused(http.StatusForbidden, "account_banned")
	p.SignIn("oidc2", testkit.Vouched("1", email)).Refused(http.StatusForbidden, "account_banned")
	equal(t, "links", k.Count("_externalAuths"), 1)
	equal(t, "audited failures", k.Count("audit_events WHERE action = 'sign_in_failed'"), 2)

	k.Edit(a.ID, body{"is_banned": false, "deleted_at": k.Now()})
	equal(t, "a deleted account came back", accountOf(p.SignIn("oidc", testkit.Vouched("1", email))).ID == a.ID, false)
}

func TestAnOAuth2SessionEndsLikeAnyOther(t *testing.T) {
	k, p := withProvider(t)
	leaves, idles := accountOf(p.SignIn("oidc", testkit.Vouched("1", email))), accountOf(p.SignIn("oidc", testkit.Vouched("1", email)))

	k.Post("/api/logout", nil, leaves.Auth()).Expect(http.StatusOK)
	k.Get("/api/profile", leaves.Auth()).Refused(http.StatusUnauthorized, "unauthenticated")
	k.Get("/api/profile", idles.Auth()).Expect(http.StatusOK)

	k.Advance(k.Server.Core.Config.SessionIdle)
	k.Get("/api/profile", idles.Auth()).Refused(http.StatusUnauthorized, "unauthenticated")
}

func TestOAuth2TakesAnUnprovenAccountFromWhoeverMadeIt(t *testing.T) {
	k, p := withProvider(t)
	squatter := k.Create(user.User{Email: email})
	accountOf(p.SignIn("oidc2", testkit.Vouched("squatter", "squatter@example.org"), squatter.Auth()))

	owner := accountOf(p.SignIn("oidc", testkit.Vouched("owner", email)))
	equal(t, "the account", owner.ID, squatter.ID)
	equal(t, "the owner's token opens", opens(k, owner), true)
	equal(t, "the old token opens", opens(k, squatter), false)
	equal(t, "sessions", k.Count("sessions"), 1)
	login(k, email, password).Expect(http.StatusBadRequest)
	equal(t, "the old link leads in", accountOf(p.SignIn("oidc2", testkit.Vouched("squatter", ""))).ID == owner.ID, false)
}

func TestOAuth2LeavesAProvenAccountWhole(t *testing.T) {
	k, p := withProvider(t)
	proven := k.Create(user.User{Email: email})
	k.Edit(proven.ID, body{"verified": true})
	equal(t, "the account", accountOf(p.SignIn("oidc", testkit.Vouched("1", email))).ID, proven.ID)
	equal(t, "the old token opens", opens(k, proven), true)
	login(k, email, password).Expect(http.StatusOK)

	// With a proven phone and an unproven email, only the email goes.
	claimant := k.SignUp(phone)
	k.Edit(claimant.ID, body{"email": "omar@example.org"})
	reply := p.SignIn("oidc", testkit.Vouched("2", "omar@example.org"))
	equal(t, "it went to the claimant", accountOf(reply).ID == claimant.ID, false)
	equal(t, "isNew", reply.Text("meta.isNew"), "true")
	equal(t, "the claimant's email", k.User(claimant.ID).Email, "")
	equal(t, "the claimant's token opens", opens(k, claimant), true)
}

func TestOAuth2IgnoresAnEmailThatNobodyVouchesFor(t *testing.T) {
	k, p := withProvider(t)
	holder := k.Create(user.User{Email: email})

	for name, claims := range map[string]body{
		"oidc":      {"sub": "1", "email": email, "email_verified": false},
		"oidc2":     {"sub": "1"},
		"microsoft": {"id": "1", "mail": email},
	} {
		a := accountOf(p.SignIn(name, claims))
		equal(t, name+" reached the holder", a.ID == holder.ID, false)
		equal(t, name+": email", k.User(a.ID).Email, "")
		equal(t, name+": the next sign-in's account", accountOf(p.SignIn(name, claims)).ID, a.ID)
	}
	equal(t, "the holder's token opens", opens(k, holder), true)
}

func TestOAuth2LinksWhileSignedIn(t *testing.T) {
	k, p := withProvider(t)
	a := k.Create(user.User{Email: email})
	impersonation := accountOf(k.Post(users+"/impersonate/"+a.ID, nil, k.Superuser()))
	p.SignIn("oidc", testkit.Vouched("1", "other@example.org"), impersonation.Auth()).Refused(http.StatusForbidden, "forbidden")

	equal(t, "the account", accountOf(p.SignIn("oidc", testkit.Vouched("1", "other@example.org"), a.Auth())).ID, a.ID)
	equal(t, "another address proved it", k.User(a.ID).Proven(user.FieldEmail), false)

	accountOf(p.SignIn("oidc2", testkit.Vouched("1", email), a.Auth()))
	equal(t, "its own address proved it", k.User(a.ID).Proven(user.FieldEmail), true)
	equal(t, "the first link's account", accountOf(p.SignIn("oidc", testkit.Vouched("1", ""))).ID, a.ID)
	login(k, email, password).Expect(http.StatusOK)
}

func TestParallelFirstSignInsMakeOneAccount(t *testing.T) {
	k, p := withProvider(t)
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() { equal(t, "status", p.SignIn("oidc", body{"sub": "1"}).Status, http.StatusOK) })
	}
	all.Wait()
	equal(t, "accounts", k.Count("users"), 1)
}

func TestALinkOutlivesTheProofOfAnEmail(t *testing.T) {
	k, p := withProvider(t)
	a := accountOf(p.SignIn("oidc", body{"sub": "1"}))
	k.Post("/api/profile/send/otp", body{"auth": email, "auth_type": "email"}, a.Auth()).Expect(http.StatusOK)
	k.Post("/api/profile/update/auth", body{"auth": email, "auth_type": "email", "code": k.Code(email)}, a.Auth()).Expect(http.StatusOK)
	equal(t, "proven", k.User(a.ID).Proven(user.FieldEmail), true)
	equal(t, "the link's account", accountOf(p.SignIn("oidc", body{"sub": "1"})).ID, a.ID)
}

func TestOAuth2NeverReachesAnAdmin(t *testing.T) {
	k, p := withProvider(t)
	admin := k.Create(user.User{Email: email, Role: user.RoleAdmin})
	p.SignIn("oidc", testkit.Vouched("1", email), admin.Auth()).Refused(http.StatusForbidden, "forbidden")
	equal(t, "links", k.Count("_externalAuths"), 0)

	client := accountOf(p.SignIn("oidc", testkit.Vouched("1", email)))
	equal(t, "role", k.User(client.ID).Role, user.RoleUser)
	equal(t, "the admin's token opens", opens(k, admin), true)

	k.Edit(client.ID, body{"role": "admin", "email": "promoted@example.org"})
	p.SignIn("oidc", testkit.Vouched("1", email)).Refused(http.StatusForbidden, "forbidden")
}
