package outbox

import (
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/webhook"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
	"github.com/miftah-auth/miftah/internal/dev/webhooktest"
)

const (
	account = "account-1"
	event   = `{"type":"user.created"}`
)

// withReceiver is a fixture, not yet started, that sends webhooks.
func withReceiver(t testing.TB, servers ...*smstest.Server) (*fixture, *webhooktest.Receiver) {
	t.Helper()
	receiver := webhooktest.Start(t)
	f := newFixture(t, "", servers...)
	f.config.Webhook = webhook.Config{URL: receiver.URL, Secret: webhooktest.Secret}
	f.reopen()
	return f, receiver
}

func (f *fixture) announce(userID, body string) {
	f.t.Helper()
	must(f.t, f.EnqueueWebhook(f.app, userID, webhook.UserCreated, []byte(body)))
}

// after gives a message's row once it has had some attempts.
func (f *fixture) after(to string, attempts int) *row {
	f.t.Helper()
	poll := time.NewTicker(2 * time.Millisecond)
	defer poll.Stop()
	for deadline := time.Now().Add(time.Minute); ; <-poll.C {
		if r := f.row(to); r.Attempts == attempts {
			return r
		} else if r.Attempts > attempts || time.Now().After(deadline) {
			f.t.Fatalf("got %d attempts, want %d", r.Attempts, attempts)
		}
	}
}

func (f *fixture) advanceTo(t time.Time) {
	f.advance(t.Sub(f.now()))
	f.backlogs[channelWebhook].wake()
}

func TestAWebhookIsRetriedUnderOneIDForThreeDays(t *testing.T) {
	t.Parallel()
	f, receiver := withReceiver(t)
	receiver.Status(http.StatusInternalServerError)
	f.announce(account, event)
	f.Start()

	began, r := f.now(), f.after(account, 1)
	if wait := r.Due.Time().Sub(began); wait < time.Second || wait > 10*time.Second {
		t.Errorf("the first retry is after %s", wait)
	}
	for {
		got := receiver.Next()
		if got.ID != r.ID || got.Body != event || got.Header.Get("Webhook-Timestamp") != fmt.Sprint(f.now().Unix()) {
			t.Fatalf("attempt %d: %+v", r.Attempts, got)
		}
		if r.State != stateWaiting {
			break
		}
		f.advanceTo(r.Due.Time())
		r = f.after(account, r.Attempts+1)
	}
	if took := f.now().Sub(began); r.State != stateFailed || took != 72*time.Hour || r.Attempts > 30 || !r.Due.IsZero() || r.Error != "HTTP 500: empty reply" {
		t.Errorf("%s after %s and %d attempts: %s", r.State, took, r.Attempts, r.Error)
	}
}

func TestAReceiverCanPostponeOrRefuseAWebhook(t *testing.T) {
	t.Parallel()
	f, receiver := withReceiver(t)
	receiver.Answer(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "600")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	f.announce(account, event)
	f.Start()
	due := f.after(account, 1).Due.Time()
	if wait := due.Sub(f.now()); wait != 10*time.Minute {
		t.Errorf("it waits %s", wait)
	}

	receiver.Status(http.StatusGone)
	f.advanceTo(due)
	if r := f.after(account, 2); r.State != stateFailed {
		t.Errorf("after a 410 it is %s", r.State)
	}
}

func TestAWebhookGoesWithItsTransactionAndOutlivesAKill(t *testing.T) {
	t.Parallel()
	f, receiver := withReceiver(t)
	receiver.Hang()
	f.Start()
	undone := errors.New("undone")
	err := f.app.RunInTransaction(func(tx core.App) error {
		return errors.Join(f.EnqueueWebhook(tx, "another", webhook.UserCreated, []byte(`{}`)), undone)
	})
	if !errors.Is(err, undone) {
		t.Fatal(err)
	}
	f.announce(account, event)
	first := receiver.Next()

	f.reopen()
	receiver.Status(http.StatusOK)
	f.advance(4 * 24 * time.Hour) // a long stop loses nothing
	f.Start()
	if again, r := receiver.Next(), f.after(account, 1); again.ID != first.ID || again.Body != event || r.State != stateSent {
		t.Errorf("got %+v, which is %s", again, r.State)
	}
	f.expectCount("outbox", 1)
}

func TestSavingAWebhookAsWaitingSendsItAgainUnedited(t *testing.T) {
	t.Parallel()
	f, receiver := withReceiver(t)
	f.announce(account, event)
	f.Start()
	id := f.after(account, 1).ID
	receiver.Next()

	f.advance(20 * 24 * time.Hour)
	receiver.Status(http.StatusBadGateway)
	record, err := f.app.FindRecordById("outbox", id)
	must(t, err)
	record.Load(map[string]any{"state": "waiting", "payload": `{"type":"forged"}`, "channel": "sms", "recipient": syrian})
	must(t, f.app.Save(record))

	got, r := receiver.Next(), f.after(account, 2)
	if got.ID != id || got.Body != event || r.State != stateWaiting || r.Due.Time().Sub(f.now()) > 10*time.Second {
		t.Errorf("got %+v, which is %s until %s", got, r.State, r.Due)
	}
}

func TestANodeOffDutySendsNoWebhook(t *testing.T) {
	t.Parallel()
	f, receiver := withReceiver(t)
	asked := make(chan struct{}, 100)
	f.opts.OnDuty = func() bool { asked <- struct{}{}; return false }
	f.announce(account, event)
	f.Start()
	for range 3 { // once by the patrol for codes, so twice by the queue
		<-asked
	}
	f.Stop(t.Context())
	if receiver.Unread() > 0 {
		t.Error("it was sent")
	}
}

func TestOldWebhooksAreSweptEvenWithoutAReceiver(t *testing.T) {
	t.Parallel()
	f, _ := withReceiver(t)
	f.announce(account, event)
	f.announce("finished", event)
	f.exec("UPDATE outbox SET state = 'sent', due = '' WHERE recipient = 'finished'")
	f.advance(keepFor)
	f.announce("recent", event)

	f.config.Webhook = webhook.Config{}
	f.reopen()
	f.advance(time.Hour)
	must(t, f.Sweep())
	f.expectCount("outbox", 1)
	_, err := findRow(f.app, dbx.HashExp{"recipient": "recent"})
	must(t, err)
}
