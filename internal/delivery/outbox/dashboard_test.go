package outbox

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/logger"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

// list reads a collection as the dashboard does, having checked that a guest cannot.
func (f *fixture) list(collection string) []byte {
	f.t.Helper()
	handler := f.handler()
	req := httptest.NewRequest(http.MethodGet, "/api/collections/"+collection+"/records?sort=id", nil)
	if w := serve(handler, req); w.Code != http.StatusForbidden {
		f.t.Errorf("a guest got %d", w.Code)
	}

	superusers, err := f.app.FindCollectionByNameOrId(core.CollectionNameSuperusers)
	must(f.t, err)
	admin := core.NewRecord(superusers)
	admin.SetEmail("admin@example.com")
	admin.SetRandomPassword()
	must(f.t, f.app.Save(admin))
	token, err := admin.NewAuthToken()
	must(f.t, err)

	req.Header.Set("Authorization", token)
	w := serve(handler, req)
	if w.Code != http.StatusOK {
		f.t.Fatalf("got %d %s", w.Code, w.Body)
	}
	return w.Body.Bytes()
}

func TestNoPasswordOrCodeReachesARecordALogOrTheDisk(t *testing.T) {
	t.Parallel()
	servers := []*smstest.Server{
		smstest.Syriatel(t), smstest.MTN(t), smstest.SMSGate(t), smstest.Webhook(t), smstest.Telegram(t), smstest.Twilio(t),
	}
	for _, server := range servers {
		server.Set(smstest.Echo)
	}
	f := newFixture(t, "", servers...)
	f.config.Mail, f.wait = mailtest.Start(t).Config, time.Hour
	f.config.Mail.Password = "hunter2-wrong"
	f.reopen()

	f.enqueue(syrian)
	f.enqueue("rana@example.com")
	f.Stop(t.Context()) // lets the round under way finish
	f.expect(syrian, "waiting: syriatel error, mtn error, smsgate error, webhook error, telegram error, twilio error")
	f.expect("rana@example.com", "failed: smtp refused")
	f.expectCount(codesTable, 1)

	must(t, f.app.Logger().Handler().(*logger.BatchHandler).WriteAll(context.WithValue(t.Context(), logger.BlockKey, true)))
	var logs []*core.Log
	must(t, f.app.LogQuery().All(&logs))
	if len(logs) != 7 {
		t.Errorf("got %d log entries, want one for each failure", len(logs))
	}

	page := f.list("outbox")
	var listed struct{ Items []map[string]json.RawMessage }
	must(t, json.Unmarshal(page, &listed))
	const fields = "attempts channel code_id collectionId collectionName created due entered error expires history id kind locale payload prefix provider recipient ref resend_of resent state updated"
	if got := strings.Join(slices.Sorted(maps.Keys(listed.Items[0])), " "); got != fields {
		t.Errorf("the dashboard shows %s", got)
	}

	places := map[string][]byte{"the dashboard": page, "the console": f.console.Bytes()}
	for _, name := range []string{"data.db", "data.db-wal", "auxiliary.db", "auxiliary.db-wal"} {
		content, err := os.ReadFile(filepath.Join(f.app.DataDir(), name))
		must(t, err)
		places[name] = content
	}
	for place, content := range places {
		if bytes.Contains(content, []byte("hunter2")) || bytes.Contains(content, []byte(code)) {
			t.Errorf("%s holds a secret", place)
		}
	}
}

func TestTheViewGivesEachProvidersRate(t *testing.T) {
	t.Parallel()
	f, twilio, post := withReceipts(t, "*=twilio,webhook")
	f.enqueue(german)
	f.enqueue(syrian)
	f.drain()
	post("undelivered")
	f.drain()
	twilio.Set(smstest.Refuse)
	f.enqueue("+963944000001")
	f.drain()

	type rate struct {
		ID                                         string
		Attempts, Accepted, Delivered, Undelivered int
		Percent                                    float64 `json:"success_percent"`
	}
	var view struct{ Items []rate }
	must(t, json.Unmarshal(f.list("delivery_by_provider"), &view))
	if want := []rate{{"twilio", 3, 2, 0, 1, 33.3}, {"webhook", 2, 2, 0, 0, 100}}; !slices.Equal(view.Items, want) {
		t.Errorf("got %+v, want %+v", view.Items, want)
	}
}

func TestDeletingAWaitingMessageCancelsIt(t *testing.T) {
	t.Parallel()
	server := smstest.Webhook(t)
	f := newFixture(t, "", server)
	server.Set(smstest.Refuse)
	f.enqueue(syrian)
	server.WaitRequests(1)

	record, err := f.app.FindRecordById("outbox", f.row(syrian).ID)
	must(t, err)
	must(t, f.app.Delete(record))
	f.drain()
	f.expectCount("outbox", 0)
	f.expectCount(codesTable, 0)
}

func TestAnEditedRecipientDecidesTheChannelAndGetsNoCode(t *testing.T) {
	t.Parallel()
	const edited = "rana@example.com"
	for kind, want := range map[Kind]string{
		compose.KindSignIn:        "dropped: webhook error",
		compose.KindPhoneReplaced: "sent: webhook error, console sent",
	} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			server := smstest.Webhook(t)
			server.Set(smstest.Refuse)
			f := newFixture(t, "", server)
			f.wait = time.Hour
			f.reopen()
			m := f.message(syrian)
			m.Kind = kind
			must(t, f.Enqueue(f.app, m))
			f.Stop(t.Context())

			record, err := f.app.FindRecordById("outbox", f.row(syrian).ID)
			must(t, err)
			record.Set("recipient", edited)
			must(t, f.app.Save(record))

			f.reopen()
			must(t, f.dispatchWaiting())
			f.expect(edited, want)
		})
	}
}
