package doors_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// change is something that a session can do to an account. Its set-up runs while the session is fresh.
type change struct {
	name   string
	role   user.Role
	always bool // it needs a fresh session whatever the settings
	setUp  func(p person) (try func() *testkit.Reply)
}

func changes(t *testing.T, k *testkit.Kit) []change {
	provider := k.OAuth2()
	k.Do(http.MethodPatch, pocketBase, body{"updateRule": "id = @request.auth.id", "deleteRule": "id = @request.auth.id"}, k.Superuser()).Expect(http.StatusOK)
	first := func(query string, args ...any) string {
		value, err := store.First(k.Server, store.Column[string], query, args...)
		testkit.Must(t, err)
		return value
	}
	call := func(method, path string, content body) func(person) func() *testkit.Reply {
		return func(p person) func() *testkit.Reply {
			return func() *testkit.Reply { return k.Do(method, path, content, p.Auth()) }
		}
	}
	const post, del, patch = http.MethodPost, http.MethodDelete, http.MethodPatch
	const newPassword = "a-new-password"

	all := []change{
		{name: "an app", always: true, setUp: call(post, "/api/account/totp", nil)},
		{name: "a passkey", always: true, setUp: call(post, "/api/account/passkeys/options", nil)},
		{name: "a passkey's removal", always: true, setUp: func(p person) func() *testkit.Reply {
			key := doors.NewPasskey(t, k.Client)
			key.Add(p.Auth(), false)
			return call(del, "/api/account/passkeys/"+key.ID, nil)(p)
		}},
		{name: "a code to a new email", setUp: func(p person) func() *testkit.Reply {
			return call(post, "/api/profile/send/otp", body{"auth_type": "email", "auth": "new" + p.email})(p)
		}},
		{name: "a new email", setUp: func(p person) func() *testkit.Reply {
			to := body{"auth_type": "email", "auth": "new" + p.email}
			k.Post("/api/profile/send/otp", to, p.Auth()).Expect(http.StatusOK)
			return call(post, "/api/profile/update/auth", doors.With(to, "code", k.Code("new"+p.email)))(p)
		}},
		{name: "a new username", setUp: func(p person) func() *testkit.Reply {
			return call(patch, pocketBase+"/records/"+p.ID, body{"username": "u" + p.phone[1:]})(p)
		}},
		{name: "a first password", setUp: func(p person) func() *testkit.Reply {
			testkit.Must(t, k.SQL("UPDATE users SET password = ? WHERE id = ?", password.None, p.ID))
			return call(http.MethodPut, "/api/profile/update-password", body{"password": newPassword, "password_confirmation": newPassword})(p)
		}},
		{name: "a link", setUp: func(p person) func() *testkit.Reply {
			return func() *testkit.Reply { // with two-step, the second step comes after the check
				reply := provider.SignIn("oidc", body{"sub": p.ID}, p.Auth())
				if reply.Header.Get("X-MFA-Token") != "" {
					reply.Status = http.StatusOK
				}
				return reply
			}
		}},
		{name: "a link's removal", setUp: func(p person) func() *testkit.Reply {
			id := "link" + p.phone[2:]
			testkit.Must(t, k.SQL(`INSERT INTO _externalAuths (id, collectionRef, recordRef, provider, providerId)
				SELECT ?1, id, ?2, 'oidc', ?2 FROM _collections WHERE name = 'users'`, id, p.ID))
			return call(del, "/api/collections/_externalAuths/records/"+id, nil)(p)
		}},
		{name: "the end of other sessions", setUp: call(del, "/api/profile/sessions", nil)},
		{name: "the end of another session", setUp: func(p person) func() *testkit.Reply {
			k.Post(pocketBase+"/impersonate/"+p.ID, nil, k.Superuser()).Expect(http.StatusOK)
			return call(del, "/api/profile/sessions/"+first("SELECT id FROM sessions WHERE user = ? AND method = 'impersonation'", p.ID), nil)(p)
		}},
		{name: "a deletion", setUp: call(post, "/api/profile/delete/account", nil)},
		{name: "a deletion by a collection's rule", setUp: func(p person) func() *testkit.Reply { return call(del, pocketBase+"/records/"+p.ID, nil)(p) }},
		{name: "an admin's own email", role: user.RoleAdmin, setUp: func(p person) func() *testkit.Reply {
			return call(patch, fmt.Sprint("/api/v1/users/", k.User(p.ID).Number), body{"email": "new" + p.email})(p)
		}},
	}
	for _, route := range [][2]string{{patch, ""}, {del, ""}, {post, "/ban"}, {post, "/unban"}, {post, "/restore"}, {post, "/release-phone"}, {del, "/sessions"}, {del, "/factors"}} {
		all = append(all, change{"an admin's " + route[0] + route[1], user.RoleAdmin, route[1] == "/factors", func(p person) func() *testkit.Reply {
			other := k.User(newPerson(k, user.RoleUser).ID)
			return call(route[0], fmt.Sprint("/api/v1/users/", other.Number, route[1]), body{"name": "Rana"})(p)
		}})
	}
	return all
}

func TestEveryChangeAgainstFactorsAndFreshness(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, reauth string
		twoStep      bool
	}{{"by default", "off", false}, {"with two-step", "off", true}, {"with MIFTAH_REAUTH", "on", false}} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			k := testkit.New(t, testkit.Env("REAUTH="+c.reauth, "REAUTH_WINDOW=1s", "PUBLIC_URL="+doors.PasskeyURL))
			for _, ch := range changes(t, k) {
				for _, stale := range []bool{false, true} {
					p := newPerson(k, ch.role)
					if c.twoStep {
						testkit.Must(t, k.SQL("UPDATE users SET two_step = TRUE WHERE id = ?", p.ID))
					}
					try := ch.setUp(p)
					if stale {
						k.Advance(time.Second)
					}
					reply := try()
					refuses := stale && (ch.always || c.twoStep || c.reauth == "on")
					if refuses && reply.Header.Get("X-Error-Code") != "reauth_required" || !refuses && reply.Status >= http.StatusBadRequest {
						t.Errorf("%s, stale %t: %d %s", ch.name, stale, reply.Status, reply.Body)
					}
				}
			}
		})
	}
}

func TestAStaleTokenCannotRemoveTheOnlyWayIn(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	provider := k.OAuth2()
	signIn := func() testkit.Header { return testkit.Bearer(provider.SignIn("oidc", body{"sub": "1"}).Text("token")) }
	const links = "/api/collections/_externalAuths/records"
	stale := signIn()
	link := links + "/" + k.Get(links, stale).Text("items.0.id")
	k.Advance(time.Hour)
	k.Do(http.MethodDelete, link, nil, stale).Refused(http.StatusForbidden, "reauth_required")
	k.Do(http.MethodDelete, link, nil, signIn()).Expect(http.StatusNoContent)
}
