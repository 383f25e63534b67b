package e2e_test

import (
	"flag"
	"math/rand/v2"
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/smstest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

var kills = flag.Int("kills", 20, "how often TestKillsLoseNothingAcknowledged kills the server")

func TestKillsLoseNothingAcknowledged(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir, l, random := t.TempDir(), newLedger(), rand.New(rand.NewPCG(6, 20))

	for n := 1; n <= *kills && !t.Failed(); n++ {
		server := testkit.Serve(t, dir, loadSettings()...)
		stop := l.traffic(t, server.Client)
		l.await(t, 10+random.IntN(90))
		server.Kill()
		stop()
		if n%100 == 0 {
			t.Logf("%d kills, %d writes acknowledged", n, l.answered.Load())
		}
	}

	l.check(t, testkit.Serve(t, dir, loadSettings()...).Client)
	checkData(t, dir)
	t.Logf("after %d kills, checked %d acknowledged writes to %d accounts", *kills, l.answered.Load(), len(l.promises))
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
