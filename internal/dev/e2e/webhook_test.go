package e2e_test

import (
	"net/http"
	"testing"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/webhooktest"
)

func TestASuperuserSendsAWebhookAgainFromTheDashboard(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	receiver := webhooktest.Start(t)
	receiver.Status(http.StatusGone)
	p, _ := serveWithOperator(t, receiver.Env()...)
	p.Post("/api/auth/register", testkit.Body{"phone": "0944567890", "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	first := receiver.Next()
	receiver.Status(http.StatusOK)

	d := openDashboard(t, p.URL)
	d.collection("outbox")
	d.shows(".records-table", "HTTP 410")
	d.openRow("kind", "user.created")
	d.click(recordForm + "[name=state] .selected-container")
	d.press(recordForm+"[name=state] .dropdown-item", "waiting")
	d.shoot("webhook")
	d.save()

	again := receiver.Next()
	verifier, err := standard.NewWebhook(webhooktest.Secret)
	testkit.Must(t, err)
	testkit.Must(t, verifier.Verify([]byte(again.Body), again.Header))
	if again.ID != first.ID || again.Body != first.Body {
		t.Errorf("got %+v after %+v", again, first)
	}
}
