package outbox

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

// withGate gives an outbox whose first provider is a phone gateway in a state.
func withGate(t *testing.T, routes string, state smstest.Mode) (f *fixture, gate, next *smstest.Server) {
	gate, next = smstest.SMSGate(t), smstest.Webhook(t)
	gate.Set(state)
	return newFixture(t, routes, gate, next), gate, next
}

// awaitPolls lets the gateway be asked afresh, twice.
func awaitPolls(gate *smstest.Server) { gate.WaitRequests(gate.Requests() + 3) }

func TestAQueuedMessageIsSettledByItsState(t *testing.T) {
	t.Parallel()
	for state, want := range map[string]string{
		"Sent":      "sent: smsgate sent",
		"Delivered": "delivered: smsgate delivered",
		"Failed":    "sent: smsgate undelivered, webhook sent",
	} {
		f, _, _ := withGate(t, "SY=smsgate,webhook", smstest.GateState(state))
		f.enqueue(syrian)
		f.expect(syrian, want)
		f.expectCount(codesTable, 0)
	}
}

func TestAMessageThatStaysOnThePhoneIsHandedOnAfterThirtySeconds(t *testing.T) {
	t.Parallel()
	for name, mode := range map[string]smstest.Mode{
		"offline":   smstest.GateState("Pending"),
		"no signal": smstest.GateState("Processed"),
		"no state": func(w http.ResponseWriter, r *http.Request) bool {
			return r.Method == http.MethodGet && smstest.Refuse(w, r)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f, gate, next := withGate(t, "SY=smsgate,webhook", mode)
			f.enqueue(syrian)
			awaitPolls(gate)
			f.advance(29 * time.Second)
			f.reopen()
			must(t, f.dispatchWaiting())
			awaitPolls(gate)
			if r := f.row(syrian); r.State != stateWaiting || next.Requests() != 0 {
				t.Fatalf("after 29 seconds and a restart: %+v", r)
			}

			f.advance(time.Second)
			f.expect(syrian, "sent: smsgate undelivered, webhook sent")
			if got := gate.Messages(); len(got) != 1 || !got[0].Cancelled || next.Wait(1).Code != code {
				t.Errorf("the gateway has %+v", got)
			}
		})
	}
}

func TestWithNobodyNextAMessageWaitsForThePhoneWhileItsCodeLives(t *testing.T) {
	t.Parallel()
	f, gate, _ := withGate(t, "*=smsgate", smstest.GateState("Pending"))
	f.enqueue(syrian)
	awaitPolls(gate)
	f.advance(4 * time.Minute)
	awaitPolls(gate)
	gate.Set(smstest.OK)
	f.expect(syrian, "sent: smsgate sent")

	gate.Set(smstest.GateState("Pending"))
	f.enqueue(german)
	awaitPolls(gate)
	f.advance(5 * time.Minute)
	f.expect(german, "failed: smsgate undelivered")
}

func TestAnOfflinePhoneGoesLastButOneThatGetsBadNumbersDoesNot(t *testing.T) {
	t.Parallel()
	for state, want := range map[string][]string{"Pending": {"webhook", "smsgate"}, "Failed": {"smsgate", "webhook"}} {
		f, gate, _ := withGate(t, "SY=smsgate,webhook", smstest.GateState(state))
		for i := range 3 {
			to, before := fmt.Sprint("+96394400000", i), gate.Requests()
			f.enqueue(to)
			gate.WaitRequests(before + 2)
			f.advance(queuePatience)
			f.expect(to, "sent: smsgate undelivered, webhook sent")
		}
		if got := f.router.Order([]string{"smsgate", "webhook"}); !slices.Equal(got, want) {
			t.Errorf("%s: got %v", state, got)
		}
	}
}

func TestARetryAfterALostAnswerIsNoSecondSMS(t *testing.T) {
	t.Parallel()
	f, gate, _ := withGate(t, "SY=smsgate", smstest.OK)
	gate.Set(gate.LoseOneAnswer())
	f.enqueue(syrian)
	if r := f.expect(syrian, "sent: smsgate error, smsgate sent"); len(gate.Messages()) != 1 || r.Ref != r.ID {
		t.Errorf("the gateway has %+v of %+v", gate.Messages(), r)
	}
}

func TestAProbeIsAcceptedOnlyOnceItHasLeftThePhone(t *testing.T) {
	t.Parallel()
	f, gate, _ := withGate(t, "SY=smsgate", smstest.OK)
	for state, leaves := range map[string]bool{"Sent": true, "Pending": false, "Failed": false} {
		gate.Set(smstest.GateState(state))
		if _, err := f.Probe(t.Context(), "smsgate", syrian, "en", code); (err == nil) != leaves {
			t.Errorf("%s: got %v", state, err)
		}
	}
}

func TestTheLastLookAtAQueueComesAtThirtySeconds(t *testing.T) {
	t.Parallel()
	var age time.Duration
	looks := 0
	for ; age < queuePatience; looks++ {
		age += followUpWait(age)
	}
	if age != queuePatience || looks > 12 {
		t.Errorf("look %d comes after %s", looks, age)
	}
}
