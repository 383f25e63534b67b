package feed_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAPurgeLeavesOnlyItsOwnEventWhichHoldsOnlyIDs(t *testing.T) {
	w := start(t, testkit.Env("PURGE_DELETED_AFTER=1d"))
	a, other := w.Create(user.User{Phone: phone, Name: "Lina", LegacyID: "Xk29fa"}), w.Create(user.User{Email: email})
	w.told()
	w.Until("outbox WHERE state = 'sent'", 4)

	w.receiver.Status(http.StatusServiceUnavailable)
	w.Edit(a.ID, body{"deleted_at": w.Now().Add(-24 * time.Hour)})
	w.expect("user.deleted, session.ended account")
	testkit.Must(t, w.Server.Sweep())
	want := fmt.Sprintf(`"data":{"user":{"id":%q,"number":1,"legacy_id":"Xk29fa"},"api":"cron"}}`, a.ID)
	if got := w.receiver.Next(); got.Type != "user.purged" || !strings.HasSuffix(got.Body, want) {
		t.Errorf("got %s", got.Body)
	}
	w.Until("outbox WHERE state = 'waiting' AND attempts = 1", 3)
	if n := w.Count("outbox WHERE state = 'sent' AND channel = 'webhook'"); n != 2 || w.Count("outbox WHERE recipient = ?", other.ID) != 2 {
		t.Errorf("%d finished ones are left", n)
	}

	// What was still waiting is delivered, and then erased too.
	w.receiver.Status(http.StatusOK)
	w.Advance(time.Minute)
	w.Until("outbox WHERE state = 'waiting'", 0)
	if w.receiver.Unread() != 3 || w.Count("outbox WHERE recipient = ?", a.ID) != 1 || w.Count("outbox WHERE instr(payload, ?)", phone) > 0 {
		t.Errorf("%d were delivered, and %d are left", w.receiver.Unread(), w.Count("outbox WHERE recipient = ?", a.ID))
	}
}

func TestAPurgeErasesEventsAfterTheReceiverIsGone(t *testing.T) {
	w := start(t)
	w.receiver.Status(http.StatusServiceUnavailable)
	a := w.Create(user.User{Phone: phone})
	w.expect("user.created, session.created")

	w.Restart(testkit.Env("WEBHOOK_URL=", "WEBHOOK_SECRET="))
	w.Do(http.MethodDelete, "/api/collections/users/records/"+a.ID, nil, w.Superuser()).Expect(http.StatusNoContent)
	if n := w.Count("outbox WHERE kind != 'account_deleted'"); n > 0 { // the owner's notice
		t.Errorf("%d are left", n)
	}
}

func TestASignUpThatIsReplacedIsToldAsPurged(t *testing.T) {
	w := start(t, testkit.Env("WEBHOOK_EVENTS=user.purged"))
	for range 2 {
		w.Post("/api/auth/register", body{"phone": phone, "password": password}, testkit.AsClient).Expect(http.StatusOK)
	}
	if id := w.expect("user.purged")[0].Data.User.ID; id == "" || w.User(id) != nil {
		t.Errorf("it names %q", id)
	}
}
