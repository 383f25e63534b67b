package overview_test

import (
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/webhooktest"
)

func TestDaysAreTheSameBeforeAndAfterTheyAreStored(t *testing.T) {
	t.Parallel()
	d := newDesk(t, testkit.Env("AUDIT_RETENTION=1d"))
	d.SignUp(lina)
	d.ask("auth/login", lina).Expect(http.StatusOK)
	d.ask("auth/login", samir).Expect(http.StatusUnauthorized)
	d.ask("auth/register", refusedNumber).Expect(http.StatusOK)
	d.settle()
	d.Advance(12*time.Hour - time.Minute)
	d.ask("auth/register", samir).Expect(http.StatusOK)
	d.settle()
	d.ask("auth/send", samir).Expect(http.StatusOK)
	d.settle()

	d.Advance(2 * time.Minute) // past midnight
	testkit.Must(t, d.Server.Sweep())
	d.Post("/api/auth/verify", testkit.Body{"phone": samir, "code": d.Code(samir)}, testkit.AsClient).Expect(http.StatusOK)
	testkit.Must(t, d.SQL("DELETE FROM _days WHERE sign_ins > 0"))

	check := func(query string) {
		t.Helper()
		s := d.summary(query)
		for key, want := range map[string]string{
			"sign_ups_begun": "3 0", "sign_ups": "2 0", "sign_ins": "2 1", "sign_ins_refused": "1 0", "codes_sent": "3 0", "codes_entered": "2 0",
		} {
			same(t, key+" "+s.Text("days.0."+key)+" "+s.Text("days.1."+key), key+" "+want)
		}
		has(t, s, "codes", `[
			{"provider": "acme", "operator": "MTN", "sent": 1, "entered": 1, "resent": 0, "failed": 1},
			{"provider": "acme", "operator": "Syriatel", "sent": 2, "entered": 1, "resent": 1, "failed": 0}]`)
	}
	check("?days=2")
	for _, wait := range []time.Duration{0, 13 * time.Hour, time.Hour, 10 * time.Hour, 40 * day} {
		d.Advance(wait)
		testkit.Must(t, d.Server.Sweep())
	}
	if n := d.Count("audit_events WHERE action = 'sign_in'") + d.Count("outbox"); n > 0 {
		t.Fatalf("%d of the rows behind the totals are left", n)
	}
	check("?days=43")

	d.Advance(60 * day)
	testkit.Must(t, d.Server.Sweep())
	if days, lines := d.Count("_days"), d.Count("_day_codes"); days != 89 || lines != 0 {
		t.Errorf("%d days and %d lines of codes are kept", days, lines)
	}
}

func TestTheSummaryShowsTheBudgetsAndWhatIsStuck(t *testing.T) {
	t.Parallel()
	receiver := webhooktest.Start(t)
	receiver.Status(http.StatusServiceUnavailable)
	d := newDesk(t, testkit.Env("SMS_DAILY_LIMIT=100", "SMS_COUNTRY_LIMITS=SY=50,*=10"), testkit.Env(receiver.Env()...))
	has(t, d.summary(""), "queues", `[
		{"channel": "sms", "waiting": 0, "failed": 0, "capped": false}, {"channel": "email", "waiting": 0, "failed": 0, "capped": false}]`)

	d.SignUp(lina)
	d.ask("auth/register", refusedNumber).Expect(http.StatusOK)
	d.settle()
	d.ask("auth/register", stuckNumber).Expect(http.StatusOK)
	d.Until("outbox WHERE channel = 'sms' AND attempts > 0", 3)
	testkit.Must(t, d.SQL("REPLACE INTO _standings VALUES ('+96394', 'acme', TRUE, '[]'), ('*', 'acme', FALSE, '[]')"))

	s := d.summary("")
	has(t, s, "sms.budgets", `[{"country": "", "spent": 3, "limit": 100, "reserve": 20},
		{"country": "*", "spent": 0, "limit": 10, "reserve": 2}, {"country": "SY", "spent": 3, "limit": 50, "reserve": 10}]`)
	has(t, s, "queues.0", `{"channel": "sms", "waiting": 1, "failed": 1, "capped": false, "error": "HTTP 503", "waiting_since": "`+d.Now().Format(time.RFC3339)+`"}`)
	same(t, column(s, "queues", "channel"), "sms | email | webhook")
	same(t, s.Text("queues.2.waiting"), strconv.Itoa(d.Count("outbox WHERE channel = 'webhook'")))
	same(t, column(s, "demoted", "text"), "Codes from acme to +96394 keep needing a resend, so it is tried last there.")

	testkit.Must(t, d.SQL("DELETE FROM outbox WHERE state = 'waiting'"))
	d.Advance(day)
	s = d.summary("")
	same(t, s.Text("sms.budgets.0.spent")+" "+s.Text("queues.0.failed"), "0 0")
}
