package relay_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAReplicaAnswersTokenChecksAndPagesItself(t *testing.T) {
	t.Parallel()
	const serviceToken = "a-token-for-our-services"
	primary, replica := newPair(t, testkit.Env("SERVICE_TOKEN="+serviceToken, "JWT_ALG=ES256"))
	token := replica.signIn("lina@example.com")

	itself := func(what string, status int, ask func() *testkit.Reply) {
		t.Helper()
		testkit.Await(t, "the replica answers "+what, func() bool { // on a busy machine it may be out of step for a moment
			before := primary.served.Load()
			ask().Expect(status)
			return primary.served.Load() == before
		})
	}
	for _, path := range []string{
		"/api/profile", "/api/user", "/api/auth/me/", "/api/v1/auth/status", "/api/auth/check", "/.well-known/jwks.json", "/", "/docs/",
	} {
		itself(path, http.StatusOK, func() *testkit.Reply { return replica.Get(path, testkit.Bearer(token)) })
	}
	itself("an introspection", http.StatusOK, func() *testkit.Reply {
		return replica.Post("/api/introspect", testkit.Body{"token": token}, testkit.Bearer(serviceToken))
	})
	itself("a token that nobody has", http.StatusUnauthorized, func() *testkit.Reply { return replica.Get("/api/profile", testkit.Bearer("junk")) })
}

func TestAReplicaThatFallsBehindGivesNoOldAnswer(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	old := testkit.Bearer(primary.signIn("lina@example.com"))
	replica.stall(primary)
	replica.Get("/api/profile", old).Expect(http.StatusOK)

	primary.Post("/api/logout", nil, old).Expect(http.StatusOK)
	replica.Get("/api/profile", old).Expect(http.StatusUnauthorized)
	replica.Get("/api/profile", old, testkit.Header{Name: "Connection", Value: "Upgrade"}, testkit.Header{Name: "Upgrade", Value: "é"}).
		Expect(http.StatusServiceUnavailable) // such a request cannot be passed on

	fresh := testkit.Bearer(primary.signIn("omar@example.com"))
	primary.Put("/api/profile", testkit.Body{"full_name": "Omar Khalil"}, fresh).Expect(http.StatusOK)
	if name := replica.Get("/api/profile", fresh).Expect(http.StatusOK).Text("data.full_name"); name != "Omar Khalil" {
		t.Errorf("the replica gave the name %q", name)
	}
	if n := replica.Count("users"); n != 1 {
		t.Fatalf("the replica's copy has %d accounts, so it was not behind", n)
	}
}

func TestAReplicaSeesABanByAnotherProgram(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	auth := testkit.Bearer(replica.signIn("lina@example.com"))
	replica.Get("/api/profile", auth).Expect(http.StatusOK)

	testkit.Must(t, primary.SQL("DELETE FROM sessions"))
	primary.commit()
	testkit.Await(t, "the token is refused", func() bool { return replica.Get("/api/profile", auth).Status == http.StatusUnauthorized })
}

func TestUseOnAReplicaKeepsASessionAlive(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t, testkit.Env("SESSION_IDLE=1h", "ACCESS_TTL=1d"))
	used, unused := primary.SignUp("+963933000001").Auth(), primary.SignUp("+963933000002").Auth()
	advance := func(d time.Duration) {
		primary.Advance(d)
		replica.Advance(d)
	}

	advance(40 * time.Minute)
	replica.Get("/api/profile", used).Expect(http.StatusOK)
	testkit.Must(t, replica.Server.Core.Sessions.Close()) // it need not wait for its timer
	advance(40 * time.Minute)
	primary.Get("/api/profile", used).Expect(http.StatusOK)
	primary.Get("/api/profile", unused).Expect(http.StatusUnauthorized)
}

func TestWithoutAPrimaryChecksGoOnForAWhileAndWritesAreRefused(t *testing.T) {
	t.Parallel()
	_, replica := newPair(t, testkit.Env("METRICS_TOKEN=a-token-for-the-metrics"))
	auth := testkit.Bearer(replica.signIn("lina@example.com"))
	replica.losePrimary()

	replica.put(".lag", "+000030000")
	testkit.Await(t, "the lag shows", func() bool { lag, _ := replica.Get("/api/health").Value("data.lag").(float64); return lag >= 30 })
	replica.Get("/api/profile", auth).Expect(http.StatusOK)
	replica.Get("/api/profile", testkit.Bearer("junk")).Expect(http.StatusUnauthorized)
	replica.Get("/api/health").Expect(http.StatusOK)

	const sentence = `"An error occurred. Please try again later"`
	for path, want := range map[string]string{
		"/api/auth/login/":                          `{"error": ` + sentence + `}`,
		"/api/collections/users/auth-with-password": `{"data": {}, "message": ` + sentence + `, "status": 503}`,
	} {
		reply := replica.Post(path, account("lina@example.com")).Is(http.StatusServiceUnavailable, want)
		if reply.Refused(http.StatusServiceUnavailable, "storage_unavailable"); reply.Header.Get("Retry-After") != "2" {
			t.Errorf("%s: Retry-After is %q", path, reply.Header.Get("Retry-After"))
		}
	}

	replica.put(".lag", "+000061000")
	replica.awaitHealth("code", float64(http.StatusServiceUnavailable))
	replica.Get("/api/profile", auth).Refused(http.StatusServiceUnavailable, "storage_unavailable")
	replica.Get("/").Expect(http.StatusOK)
	metrics := replica.Get("/metrics", testkit.Bearer("a-token-for-the-metrics")).Expect(http.StatusOK).Body
	for _, line := range []string{`miftah_cluster_role{role="replica"} 1`, `miftah_cluster_role{role="primary"} 0`, "miftah_cluster_lag_seconds 6"} {
		if !strings.Contains(metrics, line) {
			t.Errorf("the metrics lack %s", line)
		}
	}
}

func TestANodeWithAnotherSecretIsToldSo(t *testing.T) {
	t.Parallel()
	primary := newPrimary(t)
	stranger := newReplica(t, primary, testkit.Env("SECRET=another-secret-altogether"))
	if line := stranger.Next("The primary does not answer"); !strings.Contains(line, "MIFTAH_SECRET must be the same") {
		t.Errorf("it said %s", line)
	}
	stranger.Post("/api/auth/signup/", account("lina@example.com")).Expect(http.StatusServiceUnavailable)
	stranger.Get("/api/profile", primary.SignUp("+963933000001").Auth()).Expect(http.StatusServiceUnavailable)
	stranger.Get("/api/health").Expect(http.StatusServiceUnavailable)
}

func TestChecksEndThoughLiteFSOutlivesThePrimarysServer(t *testing.T) {
	t.Parallel()
	_, replica := newPair(t, testkit.Env("MAX_LAG=2s"))
	auth := testkit.Bearer(replica.signIn("lina@example.com"))
	replica.losePrimary()
	replica.awaitHealth("code", float64(http.StatusServiceUnavailable))
	replica.Get("/api/profile", auth).Refused(http.StatusServiceUnavailable, "storage_unavailable")
}
