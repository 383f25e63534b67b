package security_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

type body = testkit.Body

const (
	phone, otherPhone = "+963944000101", "+963933000202"
	email, otherEmail = "owner@example.org", "thief@example.net"
	newPassword       = "a-new-password"

	ok, refused, invalid = http.StatusOK, http.StatusForbidden, http.StatusUnprocessableEntity
	unknown              = http.StatusUnauthorized
)

// world is a server, and the calls that people make to it.
type world struct {
	*testkit.Kit
	t    *testing.T
	seen int // the last notice that told has reported
}

func start(t *testing.T, env ...string) *world {
	t.Helper()
	t.Parallel()
	return &world{Kit: testkit.New(t, testkit.Env("CODE_COOLDOWN=0s", "PUBLIC_URL="+doors.PasskeyURL), testkit.Env(env...)), t: t}
}

// goStale lets every session's freshness run out.
func (w *world) goStale() { w.Advance(10 * time.Minute) }

func field(identifier string) string {
	if strings.Contains(identifier, "@") {
		return "email"
	}
	return "phone"
}

// owner makes an account with these identifiers, proven.
func (w *world) owner(identifiers ...string) testkit.Account {
	var u user.User
	for _, id := range identifiers {
		u.Set(user.Identifier{Field: user.Field(field(id)), Value: id}, w.Now())
	}
	return w.Create(u)
}

func (w *world) superAdmin(address string) testkit.Account {
	return w.Create(user.User{Email: address, EmailProvenAt: w.Now(), Role: user.RoleAdmin, IsSuper: true})
}

func (w *world) factorsOf(id string) string {
	return fmt.Sprintf("/api/v1/users/%d/factors", w.User(id).Number)
}

func (w *world) login(identifier, password string, mfaCode ...string) *testkit.Reply {
	return w.Post("/api/auth/login", body{field(identifier): identifier, "password": password, "mfa_code": strings.Join(mfaCode, "")}, testkit.AsClient)
}

func bearerOf(reply *testkit.Reply) testkit.Header {
	return testkit.Bearer(reply.Expect(ok).Text("data.token"))
}

func demanded(reply *testkit.Reply) string {
	return reply.Refused(refused, "mfa_required").Text("data.mfa_token")
}

func (w *world) finish(token, code string) *testkit.Reply {
	return w.Post("/api/auth/mfa", body{"mfa_token": token, "mfa_code": code})
}

func (w *world) byCode(number string) *testkit.Reply {
	w.Post("/api/auth/code/send", body{"phone": number}).Expect(ok)
	return w.Post("/api/auth/code/verify", body{"phone": number, "code": w.Code(number)})
}

func (w *world) change(auth testkit.Header, to string) {
	w.t.Helper()
	wanted := body{"auth_type": field(to), "auth": to}
	w.Post("/api/profile/send/otp", wanted, auth).Expect(ok)
	w.Post("/api/profile/update/auth", doors.With(wanted, "code", w.Code(to)), auth).Expect(ok)
}

func (w *world) reauthByCode(auth testkit.Header, to string) {
	w.t.Helper()
	w.Post("/api/account/reauth/send", body{"auth_type": field(to)}, auth).Expect(ok)
	w.Post("/api/account/reauth", body{"code": w.Code(to)}, auth).Expect(ok)
}

// forget asks for a reset code, and gives it, or "" if none was sent.
func (w *world) forget(identifier string) string {
	w.t.Helper()
	const sent = "outbox WHERE kind = 'reset'"
	before := w.Count(sent)
	w.Post("/api/password/forget", body{field(identifier): identifier}, testkit.AsClient).Expect(ok)
	if w.Count(sent) == before {
		return ""
	}
	return w.Code(identifier)
}

func (w *world) resetWith(identifier, code, password string) *testkit.Reply {
	return w.Post("/api/password/reset", body{field(identifier): identifier, "code": code, "password": password}, testkit.AsClient)
}

func (w *world) reset(identifier, password string) {
	w.t.Helper()
	w.resetWith(identifier, w.forget(identifier), password).Expect(ok)
}

func (w *world) del(path string, auth testkit.Header) *testkit.Reply {
	return w.Do(http.MethodDelete, path, nil, auth)
}

// told wants exactly these notices, each "kind to recipient", since it was last called.
func (w *world) told(want ...string) {
	w.t.Helper()
	all := w.notices()
	doors.Equal(w.t, "notices", strings.Join(all[w.seen:], ", "), strings.Join(want, ", "))
	w.seen = len(all)
}

func (w *world) skipNotices() { w.seen = len(w.notices()) }

func (w *world) notices() []string {
	all, err := store.All(w.Server, store.Column[string],
		"SELECT kind || ' to ' || recipient FROM outbox WHERE kind NOT IN ('activation', 'reset', 'sign_in', 'change') ORDER BY rowid")
	testkit.Must(w.t, err)
	return all
}

// onceInFifty sends fifty calls at the same moment, and wants one to succeed.
func (w *world) onceInFifty(call func(i int) doors.Call) {
	w.t.Helper()
	replies := doors.Together(w.t, w.Client, 50, call)
	doors.Equal(w.t, "successes", len(replies[ok]), 1)
	doors.Equal(w.t, "server errors", len(replies[http.StatusInternalServerError]), 0)
}
