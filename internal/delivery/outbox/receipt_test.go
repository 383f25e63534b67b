package outbox

import (
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

const (
	publicURL = "https://auth.example.com"
	callback  = publicURL + sms.TwilioReceiptPath
)

// withReceipts gives an outbox that asks Twilio for receipts, and a function
// that posts one for Twilio's first message.
func withReceipts(t *testing.T, routes string) (f *fixture, twilio *smstest.Server, post func(status string)) {
	twilio = smstest.Twilio(t)
	f = newFixture(t, routes, twilio, smstest.Webhook(t))
	f.config.SMS.Twilio.PublicURL = publicURL
	f.reopen()

	handler := f.handler()
	return f, twilio, func(status string) {
		if w := serve(handler, smstest.TwilioReceipt(callback, smstest.TwilioRef(1), status)); w.Code != http.StatusNoContent {
			t.Errorf("%s: got %d %s", status, w.Code, w.Body)
		}
	}
}

func TestReceiptsSettleAMessage(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		routes   string
		late     time.Duration
		statuses []string
		want     string
	}{
		"out of order":       {"*=twilio,webhook", 0, []string{"delivered", "sent", "queued", "failed"}, "delivered: twilio delivered"},
		"undelivered, twice": {"*=twilio,webhook", 0, []string{"sent", "undelivered", "undelivered"}, "sent: twilio undelivered, webhook sent"},
		"failed":             {"*=twilio,webhook", 0, []string{"failed", "delivered"}, "sent: twilio undelivered, webhook sent"},
		"nobody next":        {"*=twilio", 0, []string{"undelivered"}, "failed: twilio undelivered"},
		"after the expiry":   {"*=twilio,webhook", time.Hour, []string{"undelivered"}, "dropped: twilio undelivered"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f, _, post := withReceipts(t, tc.routes)
			f.enqueue(german)
			f.expect(german, "sent: twilio sent")

			f.advance(tc.late)
			for _, status := range tc.statuses {
				post(status)
			}
			f.expect(german, tc.want)
			f.expectCount(codesTable, 0)
		})
	}
}

func TestAReceiptMayOvertakeTheAnswerToTheSend(t *testing.T) {
	t.Parallel()
	f, twilio, post := withReceipts(t, "*=twilio,webhook")
	twilio.Set(func(http.ResponseWriter, *http.Request) bool {
		post("undelivered")
		return false
	})

	f.enqueue(german)
	r := f.expect(german, "sent: twilio undelivered, webhook sent")
	if got := r.History[0].Error; got != "Twilio reported undelivered, error 30003" {
		t.Errorf("got %q", got)
	}
}

func TestACodeIsKeptForAReceiptOnlyWhileItCanBeUsed(t *testing.T) {
	t.Parallel()
	f, _, _ := withReceipts(t, "DE=twilio,webhook;*=twilio")
	f.enqueue(syrian)
	f.drain()
	f.expectCount(codesTable, 0)

	f.enqueue(german)
	f.drain()
	must(t, f.Sweep())
	f.expectCount(codesTable, 1)

	f.advance(5 * time.Minute)
	must(t, f.Sweep())
	f.expectCount(codesTable, 0)
}

func TestAReceiptThatTwilioDidNotSignChangesNothing(t *testing.T) {
	t.Parallel()
	f, _, _ := withReceipts(t, "*=twilio,webhook")
	f.enqueue(german)
	f.drain()

	receipt := func(signature string) *http.Request {
		req := smstest.TwilioReceipt(callback, smstest.TwilioRef(1), "undelivered")
		req.Header.Set("X-Twilio-Signature", signature)
		return req
	}
	otherBody := smstest.TwilioReceipt(callback, smstest.TwilioRef(1), "sent").Header.Get("X-Twilio-Signature")
	otherHost := smstest.TwilioReceipt("https://other.example.com"+sms.TwilioReceiptPath, smstest.TwilioRef(1), "undelivered")

	handler := f.handler()
	for req, want := range map[*http.Request]int{
		receipt(""):        http.StatusForbidden,
		receipt(otherBody): http.StatusForbidden,
		otherHost:          http.StatusForbidden,
		smstest.TwilioReceipt(callback, "", "undelivered"):                   http.StatusBadRequest,
		smstest.TwilioReceipt(callback, smstest.TwilioRef(2), "undelivered"): http.StatusNoContent,
	} {
		if w := serve(handler, req); w.Code != want {
			t.Errorf("got %d %s, want %d", w.Code, w.Body, want)
		}
	}
	f.expect(german, "sent: twilio sent")
}

func TestWithoutTheAuthTokenThereIsNoReceiptRoute(t *testing.T) {
	t.Parallel()
	f := newFixture(t, "", smstest.Twilio(t))
	twilio := &f.config.SMS.Twilio
	twilio.AuthToken, twilio.APIKey, twilio.APISecret = "", smstest.TwilioKey, smstest.TwilioKeySecret
	f.reopen()
	if w := serve(f.handler(), smstest.TwilioReceipt(callback, smstest.TwilioRef(1), "delivered")); w.Code != http.StatusNotFound {
		t.Errorf("got %d", w.Code)
	}
}

func TestWithoutTwilioThereIsNoReceiptRoute(t *testing.T) {
	t.Parallel()
	w := serve(newFixture(t, "").handler(), smstest.TwilioReceipt(callback, smstest.TwilioRef(1), "delivered"))
	if w.Code != http.StatusNotFound {
		t.Errorf("got %d", w.Code)
	}
}
