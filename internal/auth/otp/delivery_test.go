package otp_test

import (
	"net/http"
	"regexp"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestANumberWithNoRouteIsRefusedBeforeAnythingIsStored(t *testing.T) {
	t.Parallel()
	const abroad, why = "+905321234567", `"We cannot send codes to this phone number: there is no SMS route to it."`
	k := testkit.New(t, testkit.Env("SMS_ROUTES=SY=console"))

	for _, path := range []string{register, "/api/auth/send", forget, sendSignIn} {
		ask(k, path, abroad).Refused(refused, "phone_unreachable").
			Is(refused, `{"data": null, "status": "fail", "message": `+why+`, "errors": {"phone": [`+why+`]}}`)
	}

	for _, table := range []string{"users", "_codes", "_code_sends", "_counters", "outbox", "audit_events"} {
		wantRows(t, k, 0, table)
	}
	ask(k, register, lina).Expect(ok)
}

// withFailover routes Syria through Syriatel and then the webhook.
func withFailover(t *testing.T, timeout string) (k *testkit.Kit, first, second *smstest.Server) {
	t.Helper()
	first, second = smstest.Syriatel(t), smstest.Webhook(t)
	var c sms.Config
	first.Configure(&c)
	return testkit.New(t, testkit.Env(
		"SYRIATEL_URL="+c.Syriatel.URL, "SYRIATEL_USERNAME="+c.Syriatel.Username, "SYRIATEL_PASSWORD="+c.Syriatel.Password,
		"SYRIATEL_SENDER="+c.Syriatel.Sender, "SMS_WEBHOOK_URL="+second.URL, "SMS_ROUTES=SY=syriatel,webhook", "SMS_TIMEOUT="+timeout,
	)), first, second
}

func codeIn(m smstest.Message) string { return regexp.MustCompile(`\d{6}`).FindString(m.Text) }

func TestTheCodeArrivesThroughTheSecondProvider(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		mode    smstest.Mode
		timeout string
	}{
		"hanging":           {smstest.Hang, "5s"},
		"refusing":          {smstest.Refuse, "1m"},
		"dropping":          {smstest.Drop, "1m"},
		"an error in a 200": {smstest.Reply(http.StatusOK, "Invalid user name or password"), "1m"},
		"echoing secrets":   {smstest.Echo, "1m"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			k, first, second := withFailover(t, c.timeout)
			first.Set(c.mode)

			ask(k, register, lina).Expect(ok)
			code := codeIn(second.Wait(1))
			k.Server.Outbox.Stop(t.Context())

			wantRows(t, k, 1, "outbox WHERE state = 'sent' AND provider = 'webhook' AND attempts = 2")
			wantRows(t, k, 0, "outbox WHERE instr(history || error, 'hunter2') OR instr(history || error, ?)", code)
			enter(k, verify, lina, code).Expect(ok)
		})
	}
}

func TestWithEveryProviderDownTheCodeArrivesAfterARestart(t *testing.T) {
	t.Parallel()
	k, first, second := withFailover(t, "1m")
	first.Set(smstest.Refuse)
	second.Set(smstest.Refuse)
	ask(k, register, lina).Expect(ok)
	second.WaitRequests(1)
	k.Server.Outbox.Stop(t.Context())

	first.Set(smstest.OK)
	k.Restart()

	enter(k, verify, lina, codeIn(first.Wait(1))).Expect(ok)
}
