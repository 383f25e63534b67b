// Package webhooktest is a team's server that takes our webhooks, and has the
// Standard Webhooks library judge each one.
package webhooktest

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// Secret is the one that the receiver knows.
const Secret = "whsec_bWlmdGFoLXRlc3RzLW9ubHktMzItYnl0ZXMtbG9uZyE="

// Delivery is one attempt whose signature fitted.
type Delivery struct {
	ID     string      `json:"-"`
	Body   string      `json:"-"`
	Header http.Header `json:"-"`

	Type string
	Data struct {
		User struct {
			ID     string
			Status string
		}
		Session struct{ ID string }
		Changed []string
		Reason  string
		API     string
	}
}

// Receiver listens on loopback until its test ends.
type Receiver struct {
	URL string

	t      testing.TB
	got    chan Delivery
	answer atomic.Pointer[http.HandlerFunc]
}

// Start makes one that answers 204. It leaves the age of a signature to the test, whose clock may move.
func Start(t testing.TB) *Receiver {
	t.Helper()
	verifier, err := standard.NewWebhook(Secret)
	if err != nil {
		t.Fatal(err)
	}
	r := &Receiver{t: t, got: make(chan Delivery, 4096)}
	r.Status(http.StatusNoContent)

	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body, err := io.ReadAll(req.Body)
		if err != nil { // the sender is stopping
			return
		}
		d := Delivery{ID: req.Header.Get("Webhook-Id"), Body: string(body), Header: req.Header}
		if err := verifier.VerifyIgnoringTimestamp(body, req.Header); err != nil || json.Unmarshal(body, &d) != nil {
			t.Errorf("a bad webhook (%v): %s", err, body)
		}
		answer := *r.answer.Load()
		select {
		case r.got <- d:
		default:
		}
		answer(w, req)
	}))
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	r.URL = server.URL + "/hooks"
	return r
}

// Env is the settings that point a server at the receiver, without their prefix.
func (r *Receiver) Env() []string {
	return []string{"WEBHOOK_URL=" + r.URL, "WEBHOOK_SECRET=" + Secret}
}

// Answer sets how the next requests are answered.
func (r *Receiver) Answer(h http.HandlerFunc) { r.answer.Store(&h) }

// Status answers with a status alone.
func (r *Receiver) Status(status int) {
	r.Answer(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
}

// Hang answers nothing until the sender gives up.
func (r *Receiver) Hang() {
	r.Answer(func(_ http.ResponseWriter, req *http.Request) { <-req.Context().Done() })
}

// Next waits for the next attempt.
func (r *Receiver) Next() Delivery {
	r.t.Helper()
	select {
	case d := <-r.got:
		return d
	case <-time.After(time.Minute):
		r.t.Fatal("no webhook came")
		return Delivery{}
	}
}

// Unread counts the attempts that Next has not given yet.
func (r *Receiver) Unread() int { return len(r.got) }
