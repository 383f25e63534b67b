package outbox

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

// pile stores webhooks that are all due, for some accounts in turn.
func (f *fixture) pile(webhooks, accounts int) {
	f.t.Helper()
	f.exec(fmt.Sprintf(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		INSERT INTO outbox (id, recipient, channel, kind, payload, state, history, expires, due, created)
		SELECT format('w%%014d', i), format('account-%%06d', i %% %d), 'webhook', 'user.created', json_object('type', format('%%06d', i)),
			'waiting', '[]', '%s', '%[4]s', '%[4]s' FROM n`, webhooks, accounts, dateTime(f.now().Add(time.Hour)), dateTime(f.now())))
}

func TestADeadReceiversBacklogIsNotInTheWayOfACode(t *testing.T) {
	t.Parallel()
	backlog := 100_000
	if testing.Short() {
		backlog = 1000
	}
	sms := smstest.Webhook(t)
	f, receiver := withReceiver(t, sms)
	receiver.Hang()
	f.pile(backlog, backlog)
	f.Start()
	for range queueWidth {
		receiver.Next()
	}

	f.enqueue(syrian)
	if r := f.after(syrian, 1); r.State != stateSent {
		t.Errorf("the code is %s", r.State)
	}
	must(t, f.dispatchWaiting())
	stats, err := f.Stats()
	must(t, err)
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.active) > 1 || stats != (Stats{}) {
		t.Errorf("the codes' side has %d workers, and counts %+v", len(f.active), stats)
	}
}

func TestADeadReceiverIsSparedAndGetsAllInOrderOnceBack(t *testing.T) {
	t.Parallel()
	const backlog, accounts = 400, 20
	f, receiver := withReceiver(t)
	receiver.Status(http.StatusServiceUnavailable)
	f.pile(backlog, accounts)
	began := time.Now()
	f.Start()
	for range deadAfter + 2*queueWidth {
		receiver.Next()
	}
	if time.Since(began) < queueTick {
		t.Error("it went on at full speed")
	}
	f.Stop(t.Context())
	for receiver.Unread() > 0 {
		receiver.Next()
	}
	if view := string(f.list("delivery_by_provider")); !strings.Contains(view, `"totalItems":0`) || f.failures.Load() > 0 {
		t.Errorf("webhooks count as SMS: %d failures, and %s", f.failures.Load(), view)
	}

	f.exec("UPDATE outbox SET due = created")
	receiver.Status(http.StatusOK)
	f.reopen()
	f.orderPatience = time.Hour
	f.Start()
	last := map[int]int{}
	for range backlog {
		var n int
		_, err := fmt.Sscanf(receiver.Next().Type, "%d", &n)
		must(t, err)
		if n <= last[n%accounts] {
			t.Fatalf("%d came after %d", n, last[n%accounts])
		}
		last[n%accounts] = n
	}
}

func TestAnAccountsNextWebhookDoesNotWaitLongForOneThatHangs(t *testing.T) {
	t.Parallel()
	f, receiver := withReceiver(t)
	receiver.Hang()
	f.pile(2, 1)
	f.orderPatience = time.Millisecond
	f.Start()
	if first, second := receiver.Next(), receiver.Next(); first.ID == second.ID {
		t.Error("one was sent twice at once")
	}
	if r := f.row("account-000000"); r.Attempts > 0 {
		t.Errorf("it waited for: %s", r.Error)
	}
}

// BenchmarkCodeBesideABacklog times a code from its transaction to its provider.
func BenchmarkCodeBesideABacklog(b *testing.B) {
	for _, receiverIs := range []string{"idle", "dead", "catching-up"} {
		b.Run(receiverIs, func(b *testing.B) {
			sms := smstest.Webhook(b)
			f, receiver := withReceiver(b, sms)
			if receiverIs == "dead" {
				receiver.Status(http.StatusServiceUnavailable)
			}
			if receiverIs != "idle" {
				f.pile(100_000, 100_000)
			}
			f.Start()
			for n := 1; b.Loop(); n++ {
				f.enqueue(fmt.Sprintf("+963944%06d", n))
				sms.WaitRequests(n)
			}
		})
	}
}
