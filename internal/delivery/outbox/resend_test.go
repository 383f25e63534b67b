package outbox

import (
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

func TestResendsGoRoundTheRoute(t *testing.T) {
	t.Parallel()
	syriatel := smstest.Syriatel(t)
	f := newFixture(t, "SY=syriatel,mtn,webhook", syriatel, smstest.MTN(t), smstest.Webhook(t))
	send := func(when, want string) {
		t.Helper()
		f.advance(time.Minute)
		f.enqueue(syrian)
		f.drain()
		all, err := threadOf(f.app, syrian)
		must(t, err)
		if got := all[0].Provider; got != want {
			t.Errorf("%s: by %s, want %s", when, got, want)
		}
	}

	for _, want := range []string{"syriatel", "mtn", "webhook", "syriatel"} {
		send("in turn", want)
		f.reopen()
	}
	f.advance(resendWindow)
	send("much later", "syriatel")

	f.advance(resendWindow)
	syriatel.Set(smstest.Refuse)
	send("with the first down", "mtn")
	syriatel.Set(smstest.OK)
	send("after the second", "webhook")

	f.advance(resendWindow)
	send("afresh", "syriatel")
	must(t, f.Entered(f.app, syrian, f.message(syrian).CodeID))
	send("after the code was entered", "syriatel")
}

func TestAWaitingMessageYieldsToTheResendOfItsCode(t *testing.T) {
	t.Parallel()
	server := smstest.Webhook(t)
	server.Set(smstest.Refuse)
	f := newFixture(t, "", server)
	f.enqueue(syrian)
	server.WaitRequests(2)
	f.Stop(t.Context())
	f.enqueue(syrian)

	server.Set(smstest.OK)
	f.reopen()
	must(t, f.dispatchWaiting())
	f.drain()
	if got := server.Messages(); len(got) != 1 {
		t.Errorf("got %+v", got)
	}
}
