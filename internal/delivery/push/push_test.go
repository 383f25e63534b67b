package push_test

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/push"
	"github.com/miftah-auth/miftah/internal/dev/fcmtest"
)

const device = "device-token-1"

func start(t *testing.T) (*fcmtest.Server, *push.Sender) {
	t.Helper()
	t.Parallel()
	fcm := fcmtest.Start(t)
	s, err := push.New(push.Config{CredentialsFile: fcm.CredentialsFile, URL: fcm.URL}, time.Now)
	if err != nil {
		t.Fatal(err)
	}
	return fcm, s
}

func TestManySendsShareOneAccessToken(t *testing.T) {
	fcm, s := start(t)
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() {
			ref, err := s.Send(t.Context(), device, push.Message{Data: map[string]string{"order": "7"}})
			if err != nil || ref != "projects/shop-1/messages/0:17" {
				t.Errorf("got %q, %v", ref, err)
			}
		})
	}
	all.Wait()
	if m := fcm.Next(); m.Token != device || m.Notification != nil || m.Data["order"] != "7" || fcm.Logins.Load() != 1 {
		t.Errorf("got %+v after %d logins", m, fcm.Logins.Load())
	}
}

func TestEachRefusalIsJudgedAsFCMAsks(t *testing.T) {
	fcm, s := start(t)
	type verdict struct {
		dead, final bool
		wait        time.Duration
	}
	for refusal, want := range map[fcmtest.Refusal]verdict{
		{Status: http.StatusNotFound, Code: "UNREGISTERED"}:                            {dead: true},
		{Status: http.StatusNotFound}:                                                  {final: true}, // the project, not the token
		{Status: http.StatusBadRequest, Code: "INVALID_ARGUMENT"}:                      {final: true},
		{Status: http.StatusForbidden, Code: "SENDER_ID_MISMATCH"}:                     {final: true},
		{Status: http.StatusUnauthorized}:                                              {final: true},
		{Status: http.StatusTooManyRequests, Code: "QUOTA_EXCEEDED"}:                   {wait: time.Minute},
		{Status: http.StatusTooManyRequests, Code: "QUOTA_EXCEEDED", RetryAfter: "90"}: {wait: 90 * time.Second},
		{Status: http.StatusServiceUnavailable, Code: "UNAVAILABLE"}:                   {},
	} {
		fcm.Refuse(refusal)
		_, err := s.Send(t.Context(), device, push.Message{Title: "Hi"})
		got := verdict{errors.Is(err, push.ErrDeadToken), failure.IsFinal(err), failure.Wait(err)}
		if err == nil || got != want || !strings.Contains(err.Error(), refusal.Code) || strings.Contains(err.Error(), "ya29") || strings.Contains(err.Error(), device) {
			t.Errorf("%+v: got %+v, %v", refusal, got, err)
		}
	}

	fcm.Refuse(fcmtest.Refusal{})
	if _, err := s.Send(t.Context(), device, push.Message{Title: "Hi"}); err != nil || fcm.Logins.Load() != 2 {
		t.Errorf("after a 401: %v, with %d logins", err, fcm.Logins.Load())
	}
}

func TestALoginThatIsDownIsTriedAgain(t *testing.T) {
	fcm, s := start(t)
	fcm.LoginDown.Store(true)
	if _, err := s.Send(t.Context(), device, push.Message{Title: "Hi"}); err == nil || failure.IsFinal(err) {
		t.Errorf("got %v", err)
	}
	fcm.LoginDown.Store(false)
	if _, err := s.Send(t.Context(), device, push.Message{Title: "Hi"}); err != nil {
		t.Error(err)
	}
}

func TestABadKeyFileIsNamedAndNotRepeated(t *testing.T) {
	t.Parallel()
	file := func(content string) string {
		path := filepath.Join(t.TempDir(), "key.json")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	const garbled = `{"project_id":"p","client_email":"e","private_key":"hunter2"}`
	for c, want := range map[push.Config]string{
		{URL: "http://127.0.0.1:1"}:                                    " is required",
		{CredentialsFile: filepath.Join(t.TempDir(), "missing.json")}:  "missing.json",
		{CredentialsFile: garbled}:                                     "not what it holds",
		{CredentialsFile: file(`{"project_info":{"project_id":"p"}}`)}: "google-services.json",
		{CredentialsFile: file("hunter2")}:                             "service account's key",
		{CredentialsFile: file(garbled)}:                               "not an RSA key",
	} {
		_, err := push.New(c, time.Now)
		if err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_FCM_CREDENTIALS_FILE") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}
