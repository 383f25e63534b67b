package hooks_test

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/hooks"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

const (
	phone    = "+963944567890"
	email    = "lina@example.org"
	password = testkit.Password
)

type body = testkit.Body

func start(t *testing.T, bind func(app *hooks.App)) *testkit.Kit {
	t.Helper()
	t.Parallel()
	return testkit.New(t, testkit.Setup(func(s *server.Server) { bind(hooks.Wrap(s)) }))
}

func wantCount(t *testing.T, k *testkit.Kit, from string, want int) {
	t.Helper()
	if got := k.Count(from); got != want {
		t.Errorf("%s: %d rows, want %d", from, got, want)
	}
}

func TestAVetoComesOutInEachDoorsEnvelope(t *testing.T) {
	k := start(t, func(app *hooks.App) {
		app.OnSignIn().BindFunc(func(e *hooks.SignInEvent) error {
			if err := e.Next(); err != nil || e.Request == nil {
				return err
			}
			return hooks.Reject("Not through " + e.API + " from " + e.IP)
		})
	})
	k.Create(user.User{Phone: phone, Email: email})

	for _, c := range []struct {
		door, path string
		fields     body
		key        string
	}{
		{"mobile", "/api/auth/login", body{"phone": phone}, "message"},
		{"syrian", "/api/login", body{"credential": phone}, "message"},
		{"basic", "/api/login", body{"email": email}, "message"},
		{"marketplace", "/api/auth/login/", body{"email": email}, "error"},
		{"v1", "/api/v1/auth/login", body{"username": email}, "message"},
		{"pocketbase", "/api/collections/users/auth-with-password", body{"identity": phone}, "message"},
	} {
		c.fields["password"] = password
		reply := k.Post(c.path, c.fields, testkit.AsClient, testkit.From("203.0.113.7")).Refused(http.StatusForbidden, "rejected")
		if got, want := reply.Text(c.key), "Not through "+c.door+" from 203.0.113.7"; got != want {
			t.Errorf("%s: got %s, want %q in %s", c.door, reply.Body, want, c.key)
		}
	}
	wantCount(t, k, "sessions", 1)
}

func TestARefusedSignUpLeavesNothingBehind(t *testing.T) {
	k := start(t, func(app *hooks.App) {
		app.OnSignUp().BindFunc(func(e *hooks.SignUpEvent) error {
			switch e.Request.Request.Header.Get("X-How") {
			case "silently":
				return nil
			case "broken":
				return errors.Join(e.Next(), errors.New("the secret cause"))
			}
			return errors.Join(e.Next(), hooks.Reject("Closed."))
		})
	})
	register := func(how string) *testkit.Reply {
		return k.Post("/api/auth/register", body{"phone": phone, "password": password}, testkit.AsClient, testkit.Header{Name: "X-How", Value: how})
	}
	register("plainly").Is(http.StatusForbidden, `{"data": null, "message": "Closed.", "status": "fail"}`)
	register("silently").Refused(http.StatusForbidden, "rejected")
	register("broken").Is(http.StatusInternalServerError, `{"data": null, "message": "Internal server error", "status": "fail"}`)

	reply := k.Post("/api/collections/users/records", body{"phone": phone, "password": password, "passwordConfirm": password}, k.Superuser())
	if reply.Refused(http.StatusForbidden, "rejected").Text("message") != "Closed." {
		t.Errorf("the dashboard got %s", reply.Body)
	}
	for _, table := range []string{"users", "outbox", "audit_events"} {
		wantCount(t, k, table, 0)
	}
}

func TestAVetoKeepsASessionButNotAnExpiredOne(t *testing.T) {
	var reason atomic.Value
	k := start(t, func(app *hooks.App) {
		app.OnSessionEnd().BindFunc(func(e *hooks.SessionEndEvent) error {
			reason.Store(e.Reason + " " + e.API + " " + e.Record.GetString("phone"))
			return hooks.Reject("Finish your trip first.")
		})
	})
	a := k.SignUp(phone)
	k.Post("/api/logout", nil, a.Auth()).Refused(http.StatusForbidden, "rejected")
	k.Get("/api/profile", a.Auth()).Expect(http.StatusOK)

	k.Advance(k.Server.Core.Config.SessionMaxAge + time.Second)
	testkit.Must(t, k.Server.Sweep())
	wantCount(t, k, "sessions", 0)
	if got := reason.Load(); got != "expired cron "+phone {
		t.Errorf("the hook saw %v", got)
	}
}

func TestADevelopersFieldsSurviveOurWritesAndARestart(t *testing.T) {
	k := start(t, func(app *hooks.App) {
		app.OnSignUp().BindFunc(func(e *hooks.SignUpEvent) error {
			info, err := e.Request.RequestInfo()
			if err != nil {
				return err
			}
			e.Record.Set("referrer", info.Body["referrer"])
			return e.Next()
		})
		app.OnSignIn().BindFunc(func(e *hooks.SignInEvent) error {
			e.Record.Set("visits+", 1)
			return errors.Join(e.App.Save(e.Record), e.Next())
		})
	})
	users, err := k.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	users.Fields.Add(&core.TextField{Name: "referrer"}, &core.NumberField{Name: "visits"})
	testkit.Must(t, k.Server.Save(users))

	k.Post("/api/auth/register", body{"phone": phone, "password": password, "referrer": "omar"}, testkit.AsClient).Expect(http.StatusOK)
	token := k.Post("/api/auth/verify", body{"phone": phone, "code": k.Code(phone)}, testkit.AsClient).Text("data.token")
	k.Put("/api/profile", body{"full_name": "Lina"}, testkit.Bearer(token)).Expect(http.StatusOK)
	k.Restart()
	k.Post("/api/auth/login", body{"phone": phone, "password": password}, testkit.AsClient).Expect(http.StatusOK)
	k.Post("/api/profile/delete/account", nil, testkit.Bearer(token)).Expect(http.StatusOK)

	wantCount(t, k, "users WHERE referrer = 'omar' AND visits = 2 AND name = 'Lina' AND deleted_at != ''", 1)
}

func TestTheMiddlewaresSayWhyTheyRefuse(t *testing.T) {
	k := start(t, func(app *hooks.App) {
		app.OnServe().BindFunc(func(e *core.ServeEvent) error {
			whoAmI := func(e *core.RequestEvent) error { return e.String(http.StatusOK, e.Auth.Id) }
			e.Router.GET("/mine", whoAmI).Bind(hooks.RequireSession())
			e.Router.GET("/admins", whoAmI).Bind(hooks.RequireRole("admin"))
			return e.Next()
		})
	})
	a := k.SignUp(phone)
	a.Token = k.Post("/api/auth/login", body{"phone": phone, "password": testkit.Password}, testkit.AsClient).Text("data.token")
	if got := k.Get("/mine", a.Auth()).Body; got != a.ID {
		t.Errorf("e.Auth is %q, want %q", got, a.ID)
	}
	k.Get("/mine", k.Superuser()).Refused(http.StatusUnauthorized, "unauthenticated")
	k.Get("/admins", a.Auth()).Refused(http.StatusForbidden, "forbidden")
	k.Edit(a.ID, body{"role": "admin"})
	k.Get("/admins", a.Auth()).Expect(http.StatusOK)
	k.Edit(a.ID, body{"is_banned": true})
	k.Get("/admins", a.Auth()).Refused(http.StatusForbidden, "account_banned")
	k.Advance(k.Server.Core.Config.AccessTTL)
	k.Get("/mine", a.Auth()).Refused(http.StatusUnauthorized, "token_expired")
}

func TestPushTokensLeaveOutDevicesThatSignedOut(t *testing.T) {
	k := start(t, func(*hooks.App) {})
	a := k.SignUp(phone)
	var last string
	for _, device := range strings.Fields("kept gone") {
		last = k.Post("/api/auth/login", body{"phone": phone, "password": password, "device_token": device, "type": "ios"}, testkit.AsClient).
			Text("data.token")
	}
	k.Post("/api/logout", nil, testkit.Bearer(last)).Expect(http.StatusOK)

	got, err := hooks.PushTokens(k.Server, a.ID)
	if want := []hooks.PushToken{{Token: "kept", Type: "ios"}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
