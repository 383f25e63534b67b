package webhook_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/webhook"
	"github.com/miftah-auth/miftah/internal/dev/webhooktest"
)

const (
	nowhere     = "http://127.0.0.1:1/hooks"
	otherSecret = "whsec_YW5vdGhlci1zZWNyZXQtb2YtMjQtYnl0ZXMh"
	body        = `{"type":"user.created","data":{"user":{"name":"لينا"}}}`
)

func sender(t *testing.T, c webhook.Config) *webhook.Sender {
	t.Helper()
	s, err := webhook.New(c, time.Now)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTheLibraryVerifiesAWebhookUnderEachSecret(t *testing.T) {
	t.Parallel()
	receiver := webhooktest.Start(t)
	s := sender(t, webhook.Config{URL: receiver.URL, Secret: otherSecret + ", " + webhooktest.Secret})
	if err := s.Send(t.Context(), "id1", []byte(body)); err != nil {
		t.Fatal(err)
	}

	got := receiver.Next()
	if got.ID != "id1" || got.Body != body || got.Header.Get("Content-Type") != "application/json" {
		t.Errorf("got %+v", got)
	}
	for secret, fits := range map[string]bool{webhooktest.Secret: true, otherSecret: true, "whsec_" + strings.Repeat("A", 32): false} {
		verifier, err := standard.NewWebhook(secret)
		if err == nil {
			err = verifier.Verify([]byte(got.Body), got.Header)
		}
		if (err == nil) != fits {
			t.Errorf("under %s: %v", secret, err)
		}
	}
}

func TestOnlyA2xxCountsAndOnlyA410IsFinal(t *testing.T) {
	t.Parallel()
	receiver := webhooktest.Start(t)
	s := sender(t, webhook.Config{URL: receiver.URL + "?key=hunter2-key", Secret: webhooktest.Secret})
	for _, status := range []int{http.StatusFound, http.StatusBadRequest, http.StatusGone, http.StatusTooManyRequests, http.StatusInternalServerError} {
		receiver.Answer(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", receiver.URL)
			w.Header().Set("Retry-After", "120")
			w.WriteHeader(status)
			_, _ = fmt.Fprint(w, "hunter2-key ", webhooktest.Secret)
		})
		err := s.Send(t.Context(), "id1", []byte(body))
		receiver.Next()

		final := status == http.StatusGone
		if want := fmt.Sprintf("HTTP %d: [redacted] whsec_[redacted]", status); err == nil || err.Error() != want ||
			failure.IsFinal(err) != final || !final && failure.Wait(err) != 2*time.Minute || receiver.Unread() > 0 {
			t.Errorf("%d: got %v, after which it waits %s", status, err, failure.Wait(err))
		}
	}
}

func TestTheSettingPicksEvents(t *testing.T) {
	t.Parallel()
	for list, want := range map[string][]webhook.Type{
		"":                             webhook.Types(),
		"*":                            webhook.Types(),
		"User.Banned , user.purged, ,": {webhook.UserBanned, webhook.UserPurged},
		"session.*":                    {webhook.SessionCreated, webhook.SessionEnded},
	} {
		s := sender(t, webhook.Config{URL: nowhere, Secret: otherSecret, Events: list})
		if got := slices.DeleteFunc(webhook.Types(), func(t webhook.Type) bool { return !s.Wants(t) }); !slices.Equal(got, want) {
			t.Errorf("%q picks %v", list, got)
		}
	}
}

func TestABadSettingIsNamed(t *testing.T) {
	t.Parallel()
	for c, want := range map[webhook.Config]string{
		{URL: nowhere}:        "MIFTAH_WEBHOOK_SECRET is required",
		{Secret: otherSecret}: "MIFTAH_WEBHOOK_URL is required",
		{URL: "example.com/hunter2", Secret: otherSecret}:             "MIFTAH_WEBHOOK_URL: want a URL",
		{URL: nowhere, Secret: strings.Repeat("hunter22", 4)}:         "MIFTAH_WEBHOOK_SECRET: want whsec_",
		{URL: nowhere, Secret: "whsec_hunter22"}:                      "at least 24 bytes",
		{URL: nowhere, Secret: "whsec_hunter2-is-not-base64-at-all!"}: "in base64",
		{URL: nowhere, Secret: otherSecret, Events: "user.create"}:    `MIFTAH_WEBHOOK_EVENTS: "user.create" is not one of [user.created`,
	} {
		if _, err := webhook.New(c, time.Now); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}
