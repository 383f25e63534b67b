package hooks_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/hooks"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/fcmtest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAHooksPushLeavesOnlyIfItsOperationCommits(t *testing.T) {
	fcm := fcmtest.Start(t)
	k := start(t, func(app *hooks.App) {
		app.OnSignIn().BindFunc(func(e *hooks.SignInEvent) error {
			if err := e.Next(); err != nil || e.Request == nil {
				return err
			}
			if _, err := hooks.Push(e.App, e.Record.Id, hooks.Notification{Title: "From " + e.IP, Important: true}); err != nil {
				return err
			}
			if e.IP == "203.0.113.1" {
				return hooks.Reject("No")
			}
			return nil
		})
	})
	id := k.Create(user.User{Phone: phone}).ID
	if _, err := hooks.Push(k.Server, id, hooks.Notification{Title: "Hi"}); err == nil {
		t.Error("it succeeds without FCM")
	}

	k.Restart(testkit.Env(fcm.Env()...))
	login := body{"phone": phone, "password": password, "device_token": "push-token"}
	k.Post("/api/auth/login", login, testkit.AsClient, testkit.From("203.0.113.1")).Expect(http.StatusForbidden)
	k.Post("/api/auth/login", login, testkit.AsClient, testkit.From("203.0.113.2")).Expect(http.StatusOK)
	if m := fcm.Next(); m.Token != "push-token" || m.Notification.Title != "From 203.0.113.2" {
		t.Errorf("got %+v", m.Notification)
	}

	got, err := hooks.Push(k.Server, id, hooks.Notification{Title: "Hi"})
	if want := (hooks.PushResult{Skipped: 1, Reason: "notifications_off"}); got != want || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	wantCount(t, k, "outbox", 1)
}
