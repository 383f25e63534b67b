package outbox

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

func TestWithNoSettingsMessagesArePrinted(t *testing.T) {
	t.Parallel()
	f := newFixture(t, "")
	f.enqueue(syrian)
	f.expect(syrian, "sent: console sent")
	must(t, f.Enqueue(f.app, Message{To: "old@example.com", Kind: compose.KindEmailReplaced, Locale: "en"}))
	f.expect("old@example.com", "sent: console sent")

	want := "SMS to +963944123456: Miftah: Your sign-in code is 482913. Do not share it.\n" +
		"Email to old@example.com: This address was replaced by another on your Miftah account. If this was not you, contact support at once.\n"
	if got := f.console.String(); got != want {
		t.Errorf("got %q", got)
	}
	if got := f.Warnings(); len(got) != 2 {
		t.Errorf("want a warning for SMS and one for email, got %q", got)
	}
	f.expectCount(codesTable, 0)
}

func TestEmailArrivesInArabic(t *testing.T) {
	t.Parallel()
	server, f := mailtest.Start(t), newFixture(t, "")
	f.config.Mail = server.Config
	f.reopen()

	m := f.message("rana@example.com")
	m.Locale = "ar"
	must(t, f.Enqueue(f.app, m))
	f.expect(m.To, "sent: smtp sent")
	if got := server.Wait(1); got.Code != code || !got.Encrypted || got.Subject != "رمز الدخول إلى Miftah" || !strings.Contains(got.HTML, `dir="rtl"`) {
		t.Errorf("got %+v", got)
	}
}

func TestANodeThatLosesItsRoleWhileAMessageWaitsDoesNotSendIt(t *testing.T) {
	t.Parallel()
	f, demoted := newFixture(t, ""), new(atomic.Bool)
	f.opts.OnDuty = func() bool { return !demoted.Load() }
	f.opts.CodeAlive = func(core.App, string) (bool, error) { demoted.Store(true); return true, nil }
	f.enqueue(syrian)
	f.drain()
	if !demoted.Load() || f.console.Len() != 0 || f.row(syrian).State != stateWaiting {
		t.Errorf("it printed %q, and the message is %s", f.console.String(), f.row(syrian).State)
	}
}

func TestARolledBackMessageIsNeitherStoredNorSent(t *testing.T) {
	t.Parallel()
	f, undo := newFixture(t, ""), errors.New("undo")
	err := f.app.RunInTransaction(func(tx core.App) error {
		must(t, f.Enqueue(tx, f.message(syrian)))
		return undo
	})
	f.drain()
	if !errors.Is(err, undo) || f.console.Len() != 0 {
		t.Errorf("got %v, and printed %q", err, f.console.String())
	}
	f.expectCount("outbox", 0)
	f.expectCount(codesTable, 0)
}

func TestTheSecondProviderTakesOverAtOnce(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(*smstest.Server){
		"hanging":      func(s *smstest.Server) { s.Set(smstest.Hang) },
		"refusing":     func(s *smstest.Server) { s.Set(smstest.Refuse) },
		"cutting off":  func(s *smstest.Server) { s.Set(smstest.Drop) },
		"error in 200": func(s *smstest.Server) { s.Set(smstest.Reply(http.StatusOK, "User isn't active")) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			first, second := smstest.Syriatel(t), smstest.MTN(t)
			f := newFixture(t, "SY=syriatel,mtn", first, second)
			f.config.SMS.Timeout, f.wait = time.Minute, time.Hour
			if name == "hanging" {
				f.config.SMS.Timeout = 5 * time.Second
			}
			f.reopen()
			spoil(first)

			f.enqueue(syrian)
			r := f.expect(syrian, "sent: syriatel error, mtn sent")
			if got := second.Wait(1); got.Code != code || r.Provider != "mtn" || r.Error != "" || f.failures.Load() != 1 {
				t.Errorf("got %+v as %+v", got, r)
			}
		})
	}
}

func TestAProviderThatKeepsFailingIsSkippedUnlessItIsTheLast(t *testing.T) {
	t.Parallel()
	first, second := smstest.Syriatel(t), smstest.MTN(t)
	f := newFixture(t, "SY=syriatel,mtn", first, second)
	first.Set(smstest.Refuse)
	for _, to := range []string{"+963944000001", "+963944000002", "+963944000003"} {
		f.enqueue(to)
		f.expect(to, "sent: syriatel error, mtn sent")
	}
	f.enqueue("+963944000004")
	f.expect("+963944000004", "sent: mtn sent")

	first.Set(smstest.OK)
	second.Set(smstest.Refuse)
	f.enqueue(syrian)
	f.expect(syrian, "sent: mtn error, syriatel sent")
}

func TestAProviderThatRefusedAMessageIsNotAskedAgain(t *testing.T) {
	t.Parallel()
	twilio, webhook := smstest.Twilio(t), smstest.Webhook(t)
	f := newFixture(t, "SY=twilio,webhook;DE=twilio", twilio, webhook)
	twilio.Set(smstest.TwilioError(http.StatusBadRequest, 21408))
	webhook.Set(func(w http.ResponseWriter, r *http.Request) bool {
		return webhook.Requests() < 3 && smstest.Refuse(w, r)
	})

	f.enqueue(syrian)
	f.expect(syrian, "sent: twilio refused, webhook error, webhook error, webhook sent")
	f.enqueue(german)
	f.expect(german, "failed: twilio refused")
	f.expectCount(codesTable, 0)
}

func TestAMessageWithNoRouteFailsAlone(t *testing.T) {
	t.Parallel()
	f := newFixture(t, "SY=console")
	for to, want := range map[string]bool{
		syrian: true, "rana@example.com": true,
		german: false, "+9639441234567": false, "+963112345678": false, "0944123456": false, "": false,
	} {
		if got := f.Routable(to); got != want {
			t.Errorf("Routable(%q) = %t", to, got)
		}
	}

	must(t, f.Enqueue(f.app, Message{To: german, Kind: compose.KindPhoneReplaced}))
	if r := f.expect(german, "failed:"); r.Error != "no route for this recipient" {
		t.Errorf("got %q", r.Error)
	}
}

func TestAHangingProviderHoldsUpNoOtherMessage(t *testing.T) {
	t.Parallel()
	stuck, healthy := smstest.Syriatel(t), smstest.Webhook(t)
	f := newFixture(t, "+96393=syriatel;+96399=syriatel,webhook;*=webhook", stuck, healthy)
	f.config.SMS.Timeout = time.Hour
	f.reopen()
	stuck.Set(smstest.Hang)

	for i := range 2 * laneWidth {
		f.enqueue(fmt.Sprintf("+963933000%03d", i))
	}
	stuck.WaitRequests(laneWidth)
	f.enqueue(german)
	f.enqueue("+963991234567") // its first provider has no room

	healthy.Wait(2)
	if got := stuck.Requests(); got != laneWidth {
		t.Errorf("%d sends are under way, want %d", got, laneWidth)
	}
}

func TestEachOfManyMessagesIsSentOnce(t *testing.T) {
	t.Parallel()
	const count = 100
	server := smstest.Webhook(t)
	f := newFixture(t, "", server)
	for i := range count {
		f.enqueue(fmt.Sprintf("+963933000%03d", i))
		must(t, f.dispatchWaiting()) // the patrol may meet a message at any moment
	}
	f.drain()

	recipients := map[string]bool{}
	for _, m := range server.Messages() {
		recipients[m.To] = true
	}
	if len(recipients) != count || server.Requests() != count {
		t.Errorf("%d requests reached %d recipients, want %d", server.Requests(), len(recipients), count)
	}
}

func TestAnIncompleteMessageIsRefused(t *testing.T) {
	t.Parallel()
	f := newFixture(t, "")
	for _, m := range []Message{
		{Kind: compose.KindPhoneReplaced},
		{To: syrian, Kind: "welcome"},
		{To: syrian, Kind: compose.KindReset, Expires: f.now()},
		{To: syrian, Kind: compose.KindReset, Code: code},
	} {
		if f.Enqueue(f.app, m) == nil {
			t.Errorf("%+v was taken", m)
		}
	}
	f.expectCount("outbox", 0)
}
