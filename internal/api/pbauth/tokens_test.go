package pbauth_test

import (
	"errors"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

func TestAStatelessTokenOpensNothing(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	addNotes(t, k)
	enableBatch(t, k)
	ours := k.Create(user.User{Phone: phone})
	token, err := record(t, k, ours.ID).NewAuthToken()
	testkit.Must(t, err)
	stateless := testkit.Account{ID: ours.ID, Token: token}

	equal(t, "our token opens", opens(k, ours), true)
	batch(k, http.MethodPost, "/api/collections/notes/records", body{"owner": ours.ID}, ours.Auth()).Expect(http.StatusOK)

	equal(t, "the stateless token opens", opens(k, stateless), false)
	batch(k, http.MethodPost, "/api/collections/notes/records", body{"owner": ours.ID}, stateless.Auth()).Expect(http.StatusBadRequest)
	k.Post(users+"/auth-refresh", nil, stateless.Auth()).Expect(http.StatusUnauthorized)
	k.Post("/api/files/token", nil, stateless.Auth()).Expect(http.StatusUnauthorized)
	k.Get("/api/profile", stateless.Auth()).Expect(http.StatusUnauthorized)
}

func TestOtherAuthCollectionsStayAsPocketBaseHasThem(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	staff := core.NewAuthCollection("staff")
	staff.Fields.GetByName(core.FieldNamePassword).(*core.PasswordField).Cost = 4
	testkit.Must(t, k.Server.Save(staff))
	addNote(t, k, staff, body{"email": "s@example.org", "password": password})

	const route = "/api/collections/staff"
	a := accountOf(k.Post(route+"/auth-with-password", body{"identity": "s@example.org", "password": password}))
	k.Post(route+"/auth-refresh", nil, a.Auth()).Expect(http.StatusOK)
	k.Post(route+"/request-password-reset", body{"email": "nobody@example.org"}).Expect(http.StatusNoContent)
	equal(t, "sessions", k.Count("sessions"), 0)
}

func TestPocketBasesOwnRecoveryRoutesAreClosed(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	enableBatch(t, k)
	setOptions(k, body{"otp": body{"enabled": true}}).Expect(http.StatusOK)
	a := k.Create(user.User{Email: "lina@example.org"})
	token, err := record(t, k, a.ID).NewPasswordResetToken()
	testkit.Must(t, err)
	content := body{"email": "lina@example.org", "token": token, "password": "another-one-8", "passwordConfirm": "another-one-8"}

	for _, action := range []string{
		"request-otp", "auth-with-otp", "request-password-reset", "confirm-password-reset",
		"request-verification", "confirm-verification", "request-email-change", "confirm-email-change",
	} {
		for _, name := range []string{"users", "USERS", "%75sers", "_pb_users_auth_"} {
			reply := k.Post("/api/collections/"+name+"/"+action, content, a.Auth()).Refused(http.StatusForbidden, "forbidden")
			equal(t, action+" says why", strings.Contains(reply.Text("message"), "closed for users"), true)
		}
		k.Post("/api/collections/_PB_USERS_AUTH_/"+action, content, a.Auth()).Expect(http.StatusNotFound)
		batch(k, http.MethodPost, users+"/"+action, content, a.Auth()).Expect(http.StatusBadRequest)
	}
	login(k, "lina@example.org", password).Expect(http.StatusOK)
	equal(t, "one-time passwords", k.Count("_otps"), 0)
}

func TestImpersonationIsAnAuditedSessionWithAnEnd(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})
	route := users + "/impersonate/" + a.ID

	k.Post(route, nil, a.Auth()).Expect(http.StatusForbidden)
	reply := k.Post(route, body{"duration": 120}, k.Superuser())
	equal(t, "entries", k.Count(
		"audit_events WHERE action = 'impersonated' AND user = ? AND actor = 'superuser:root@example.com' AND api = 'dashboard' AND request_id = ?",
		a.ID, reply.Header.Get("X-Request-Id")), 1)

	k.Advance(time.Minute)
	refreshed := accountOf(k.Post(users+"/auth-refresh", nil, accountOf(reply).Auth()))
	equal(t, "opens in time", opens(k, refreshed), true)
	k.Advance(time.Minute)
	equal(t, "opens after its end", opens(k, refreshed), false)

	equal(t, "opens without a duration", opens(k, accountOf(k.Post(route, nil, k.Superuser()))), true)
	equal(t, "opens with a vast one", opens(k, accountOf(k.Post(route, body{"duration": 1 << 62}, k.Superuser()))), true)
	k.Edit(a.ID, body{"is_banned": true})
	k.Post(route, nil, k.Superuser()).Refused(http.StatusForbidden, "account_banned")
}

func TestADevelopersAuthResponseIsASession(t *testing.T) {
	t.Parallel()
	var seen atomic.Value
	k := testkit.New(t, testkit.Setup(func(s *server.Server) {
		s.OnServe().BindFunc(func(e *core.ServeEvent) error {
			respond := func(e *core.RequestEvent) error {
				r, err := e.App.FindRecordById(user.Collection, e.Request.PathValue("id"))
				return errors.Join(err, apis.RecordAuthResponse(e, r, e.Request.URL.Query().Get("method"), nil))
			}
			e.Router.POST("/magic/{id}", respond)
			e.Router.POST("/magic-tx/{id}", func(e *core.RequestEvent) error {
				return e.App.RunInTransaction(func(tx core.App) error {
					defer func(outer core.App) { e.App = outer }(e.App)
					e.App = tx
					return respond(e)
				})
			})
			return e.Next()
		})
		s.OnRecordAuthRequest(user.Collection).BindFunc(func(e *core.RecordAuthRequestEvent) error {
			seen.Store(e.Token)
			if e.Request.Header.Get("X-Veto") != "" {
				return e.Error(http.StatusTeapot, "Not today.", nil)
			}
			return e.Next()
		})
	}))
	a := k.Create(user.User{Phone: phone})

	for _, route := range []string{"/magic/", "/magic-tx/"} {
		got := accountOf(k.Post(route+a.ID+"?method=link", nil))
		equal(t, "the token that the hook saw", seen.Load(), any(got.Token))
		k.Get("/api/profile", got.Auth()).Expect(http.StatusOK)
	}
	equal(t, "sessions", k.Count("sessions WHERE method = 'link'"), 2)

	before, veto := k.Count("sessions"), testkit.Header{Name: "X-Veto", Value: "yes"}
	k.Post("/magic/"+a.ID, nil, veto).Expect(http.StatusTeapot)
	k.Post("/magic-tx/"+a.ID, nil, veto).Expect(http.StatusTeapot)
	login(k, phone, password, veto).Expect(http.StatusTeapot)
	equal(t, "sessions after three vetoes", k.Count("sessions"), before)

	k.Edit(a.ID, body{"is_banned": true})
	k.Post("/magic/"+a.ID, nil).Refused(http.StatusForbidden, "account_banned")
}
