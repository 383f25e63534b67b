package outbox

import (
	"context"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

func TestWithAllProvidersDownTheCodeArrivesAfterARestart(t *testing.T) {
	t.Parallel()
	first, second := smstest.Syriatel(t), smstest.Webhook(t)
	f := newFixture(t, "", first, second)
	f.wait = time.Hour // so only the restart can cause the retry
	f.reopen()
	first.Set(smstest.Refuse)
	second.Set(smstest.Refuse)

	f.enqueue(syrian)
	f.Stop(t.Context())
	f.expect(syrian, "waiting: syriatel error, webhook error")

	f.advance(time.Minute)
	if got, err := f.Stats(); err != nil || got != (Stats{1, time.Minute}) {
		t.Errorf("got %+v, %v", got, err)
	}

	second.Set(smstest.OK)
	f.reopen()
	f.Start()
	if got := second.Wait(1); got.Code != code {
		t.Errorf("got %+v", got)
	}
	f.Stop(t.Context())
	f.expect(syrian, "sent: syriatel error, webhook error, syriatel error, webhook sent")
	if got, err := f.Stats(); err != nil || got != (Stats{}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestASendCutShortByAKillIsRepeated(t *testing.T) {
	t.Parallel()
	server := smstest.Webhook(t)
	f := newFixture(t, "", server)
	server.Set(smstest.Hang)
	f.enqueue(syrian)
	server.WaitRequests(1)

	f.reopen()
	f.expect(syrian, "waiting:")
	server.Set(smstest.OK)
	must(t, f.dispatchWaiting())
	f.expect(syrian, "sent: webhook sent")
}

func TestAWaitingCodeIsDroppedWhenItMustNotBeSent(t *testing.T) {
	t.Parallel()
	for reason, spoil := range map[string]func(*fixture){
		"expired":          func(f *fixture) { f.advance(5 * time.Minute) },
		"used or replaced": func(f *fixture) { f.dead.Store("code of "+syrian, true) },
		"secret changed":   func(f *fixture) { f.key[0]++ },
		"cannot be read":   func(f *fixture) { f.exec("UPDATE outbox SET recipient = '" + german + "'") },
	} {
		t.Run(reason, func(t *testing.T) {
			t.Parallel()
			server := smstest.Webhook(t)
			f := newFixture(t, "", server)
			f.Stop(t.Context())
			f.enqueue(syrian)

			spoil(f)
			f.reopen()
			must(t, f.dispatchWaiting())
			f.drain()

			var r row
			must(t, f.app.DB().Select().One(&r))
			if r.State != stateDropped || !strings.Contains(r.Error, reason) || server.Requests() != 0 {
				t.Errorf("got %+v after %d requests", r, server.Requests())
			}
			f.expectCount(codesTable, 0)
		})
	}
}

func TestACodeThatExpiresDuringAnAttemptGoesNoFurther(t *testing.T) {
	t.Parallel()
	first, second := smstest.Syriatel(t), smstest.Webhook(t)
	f := newFixture(t, "", first, second)
	first.Set(func(w http.ResponseWriter, r *http.Request) bool {
		f.advance(time.Hour)
		return smstest.Refuse(w, r)
	})

	f.enqueue(syrian)
	r := f.expect(syrian, "dropped: syriatel error")
	if want := "expired before it was sent; last error: HTTP 503: Service Unavailable"; r.Error != want || second.Requests() != 0 {
		t.Errorf("got %q after %d requests", r.Error, second.Requests())
	}
}

func TestAFullDiskDoesNotRepeatASentMessage(t *testing.T) {
	t.Parallel()
	server := smstest.Webhook(t)
	f := newFixture(t, "", server)
	f.exec("CREATE TRIGGER disk_full BEFORE UPDATE ON outbox BEGIN SELECT RAISE(FAIL, 'disk is full'); END")
	refused := make(chan struct{})
	f.backOff = func(round int) time.Duration {
		if round == 3 {
			close(refused)
		}
		return time.Millisecond
	}

	f.enqueue(syrian)
	<-refused
	must(t, f.dispatchWaiting())
	f.exec("DROP TRIGGER disk_full")

	f.expect(syrian, "sent: webhook sent")
	if got := server.Requests(); got != 1 {
		t.Errorf("sent %d times", got)
	}
}

func TestStopIsSafeAtAnyTime(t *testing.T) {
	t.Parallel()
	f := newFixture(t, "")
	f.Stop(context.Background())
	f.Stop(context.Background())
	f.Start()
	f.enqueue(syrian)
	f.expect(syrian, "waiting:")
}

func TestRetriesStayFrequentForACodesLife(t *testing.T) {
	t.Parallel()
	var waited time.Duration
	for round := range 200 {
		wait := backOff(round)
		if wait < time.Second || (waited < 5*time.Minute && wait > 20*time.Second) {
			t.Fatalf("round %d, after %s, waits %s", round, waited, wait)
		}
		waited += wait
	}
	if waited < noticeLife {
		t.Errorf("200 rounds take only %s", waited)
	}
}

func TestSweepClearsOnlyOldFinishedMessages(t *testing.T) {
	t.Parallel()
	f := newFixture(t, "")
	f.enqueue(syrian)
	f.Stop(t.Context())
	f.enqueue(german)

	f.advance(29 * 24 * time.Hour)
	must(t, f.Sweep())
	f.expectCount("outbox", 2)
	f.expectCount(codesTable, 0)

	f.advance(2 * 24 * time.Hour)
	must(t, f.Sweep())
	f.expectCount("outbox", 1)
	f.expect(german, "waiting:")
}
