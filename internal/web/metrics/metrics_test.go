package metrics_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/webhooktest"
)

const token = "a-token-for-the-scraper"

func TestMetricsNeedTheirToken(t *testing.T) {
	t.Parallel()
	testkit.New(t).Get("/metrics", testkit.Bearer("")).Expect(http.StatusNotFound)

	k := testkit.New(t, testkit.Env("METRICS_TOKEN="+token))
	k.Get("/metrics").Expect(http.StatusUnauthorized)
	k.Get("/metrics", testkit.Bearer(token+"x")).Expect(http.StatusUnauthorized)
	k.Get("/metrics", k.SignUp("+963944567890").Auth()).Expect(http.StatusUnauthorized)
	k.Get("/metrics", testkit.Bearer(token)).Expect(http.StatusOK)
}

func TestMetricsCountRequestsSignInsAndDeliveries(t *testing.T) {
	t.Parallel()
	provider := smstest.Webhook(t)
	provider.Set(smstest.Refuse)
	k := testkit.New(t, testkit.Env("METRICS_TOKEN="+token, "SMS_WEBHOOK_URL="+provider.URL, "SMS_ROUTES=*=webhook,console"))

	account := k.SignUp("+963944567890")
	k.Post("/api/login", testkit.Body{"credential": "0944567890", "password": "wrong"}).Expect(http.StatusUnauthorized)
	k.Do(http.MethodDelete, "/api/profile/sessions/chosen-by-the-client", nil, account.Auth()).Expect(http.StatusNotFound)

	scraped := k.Get("/metrics", testkit.Bearer(token)).Body
	for _, line := range []string{
		`miftah_requests_total{api="mobile",route="/api/auth/verify",status="200"} 1`,
		`miftah_requests_total{api="mobile",route="/api/profile/sessions/{id}",status="404"} 1`,
		`miftah_request_duration_seconds_count{api="syrian",route="/api/login"} 1`,
		`miftah_sign_ins_total{api="mobile",result="success"} 1`,
		`miftah_sign_ins_total{api="syrian",result="failure"} 1`,
		`miftah_delivery_attempts_total{provider="webhook",result="failure"} 1`,
		"miftah_hashing_queue 0",
		"miftah_outbox_waiting ",
		"miftah_outbox_oldest_seconds ",
	} {
		if !strings.Contains(scraped, "\n"+line) {
			t.Errorf("missing: %s", line)
		}
	}
}

func TestWebhooksAreCountedApartFromCodes(t *testing.T) {
	t.Parallel()
	receiver := webhooktest.Start(t)
	receiver.Status(http.StatusServiceUnavailable)
	k := testkit.New(t, testkit.Env("METRICS_TOKEN="+token), testkit.Env(receiver.Env()...))
	k.Create(user.User{Email: "lina@example.org"})
	k.Until("outbox WHERE attempts = 1", 2)

	scraped := k.Get("/metrics", testkit.Bearer(token)).Body
	if !strings.Contains(scraped, "\nmiftah_webhook_waiting 2\n") || !strings.Contains(scraped, "\nmiftah_outbox_waiting 0\n") ||
		strings.Contains(scraped, "miftah_delivery_attempts_total") || strings.Contains(scraped, "miftah_push_waiting") {
		t.Errorf("got %s", scraped)
	}
}
