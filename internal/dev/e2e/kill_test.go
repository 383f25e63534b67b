package e2e_test

import (
	"math/rand/v2"
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/smstest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTwentyKillsLoseNothingAcknowledged(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir, l, random := t.TempDir(), newLedger(), rand.New(rand.NewPCG(6, 20))

	for range 20 {
		server := testkit.Serve(t, dir, loadSettings()...)
		stop := l.traffic(t, server.Client)
		l.await(t, 20+random.IntN(80))
		server.Kill()
		stop()
	}

	l.check(t, testkit.Serve(t, dir, loadSettings()...).Client)
	checkData(t, dir)
	t.Logf("checked %d acknowledged accounts", len(l.promises))
}

func TestACodeWaitsForItsProviderAcrossAKill(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir, provider := t.TempDir(), smstest.Webhook(t)
	settings := append(loadSettings(), "SMS_WEBHOOK_URL="+provider.URL)
	provider.Set(smstest.Refuse)

	server := testkit.Serve(t, dir, settings...)
	server.Post("/api/auth/register", testkit.Body{"phone": "0944567890", "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	server.Kill()

	provider.Set(smstest.OK)
	server = testkit.Serve(t, dir, settings...)
	server.Post("/api/auth/verify", testkit.Body{"phone": "0944567890", "code": provider.Wait(1).Code}, testkit.AsClient).Expect(http.StatusOK)
}
