package feed_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

func TestEveryEndOfASessionIsTold(t *testing.T) {
	t.Parallel()
	device := strings.Repeat("push-token", 5)
	for name, c := range map[string]struct {
		end  func(w *world, a testkit.Account, sessionID string)
		want string
	}{
		"logout": {func(w *world, a testkit.Account, _ string) {
			w.Post("/api/logout", nil, a.Auth()).Expect(http.StatusOK)
		}, "session.ended logout"},
		"reset": {func(w *world, _ testkit.Account, _ string) {
			w.Advance(time.Hour)
			w.Post("/api/password/forget", body{"phone": phone}, testkit.AsClient).Expect(http.StatusOK)
			reset := body{"phone": phone, "code": w.Code(phone), "password": "another-sesame-8", "password_confirmation": "another-sesame-8"}
			w.Post("/api/password/reset", reset, testkit.AsClient).Expect(http.StatusOK)
		}, "session.ended password, user.updated [password]"},
		"the same device": {func(w *world, _ testkit.Account, _ string) {
			w.login(body{"device_token": device}).Expect(http.StatusOK)
		}, "session.ended replaced, session.created"},
		"one too many": {func(w *world, _ testkit.Account, _ string) {
			for range 2 {
				w.Advance(time.Hour)
				w.login(body{}).Expect(http.StatusOK)
			}
		}, "session.created, session.ended replaced, session.created"},
		"expiry": {func(w *world, _ testkit.Account, _ string) {
			w.Advance(24 * time.Hour)
			testkit.Must(w.t, w.Server.Sweep())
		}, "session.ended expired"},
		"the dashboard": {func(w *world, _ testkit.Account, id string) {
			w.Do(http.MethodDelete, "/api/collections/sessions/records/"+id, nil, w.Superuser()).Expect(http.StatusNoContent)
		}, "session.ended revoked"},
		"deletion": {func(w *world, a testkit.Account, _ string) {
			w.Post("/api/profile/delete/account", nil, a.Auth()).Expect(http.StatusOK)
		}, "user.deleted, session.ended account"},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, testkit.Env("SESSIONS_PER_ACCOUNT=2", "SESSION_IDLE=1d"))
			a := w.SignUp(phone)
			w.Put("/api/profile/device", body{"device_token": device}, a.Auth()).Expect(http.StatusOK)
			id := w.told()[2].Data.Session.ID

			c.end(w, a, id)
			for _, d := range w.expect(c.want) {
				if d.Data.User.ID != a.ID || d.Type == "session.ended" && d.Data.Session.ID != id {
					t.Errorf("got %s", d.Body)
				}
			}
		})
	}
}

func TestAnEndIsToldOnlyIfAVetoCannotStopIt(t *testing.T) {
	w := start(t, testkit.Env("SESSION_IDLE=1d"), testkit.Setup(func(s *server.Server) {
		s.Events.SessionEnd.BindFunc(func(*event.SessionEnd) error { return fault.Rejected })
	}))
	a := w.Create(user.User{Phone: phone})
	w.told()
	w.Post("/api/logout", nil, a.Auth()).Refused(http.StatusForbidden, "rejected")
	w.expect("")

	w.Advance(24 * time.Hour)
	testkit.Must(t, w.Server.Sweep())
	w.expect("session.ended expired")
}
