package relay_test

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

// echo is a developer's route that tells what it got.
func echo(s *server.Server) {
	s.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.POST("/api/echo/{rest}", func(e *core.RequestEvent) error {
			body, err := io.ReadAll(e.Request.Body)
			if err != nil {
				return err
			}
			in := e.Request
			return e.String(http.StatusOK, fmt.Sprintf("%s %s %s %x", e.RealIP(), in.Host, in.URL.RequestURI(), sha256.Sum256(body)))
		})
		return e.Next()
	})
}

func TestARequestReachesThePrimaryAsItWasSent(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t, testkit.Setup(echo))
	const path = "/api/echo/a%2Fb?q=1;2&name=%D9%84"
	body, before := strings.Repeat("upload ", 100_000), primary.served.Load()

	got := replica.Post(path, body, testkit.From("203.0.113.7")).Expect(http.StatusOK).Body
	if want := fmt.Sprintf("203.0.113.7 %s %s %x", strings.TrimPrefix(replica.URL, "http://"), path, sha256.Sum256([]byte(body))); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if primary.served.Load() != before+1 {
		t.Error("the primary did not serve it")
	}
}

func TestTheClientsAddressTravelsWithoutATrustedProxy(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t, testkit.Setup(echo), testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=4"))
	primary.Server.Settings().TrustedProxy.Headers = nil // so that only the replica's word can tell it
	address := func(n *node, headers ...testkit.Header) string {
		ip, _, _ := strings.Cut(n.Post("/api/echo/x", "", headers...).Expect(http.StatusOK).Body, " ")
		return ip
	}

	if ip := address(replica, testkit.From("203.0.113.7")); ip != "203.0.113.7" {
		t.Errorf("through the replica the address is %s", ip)
	}
	if ip := address(primary, testkit.Header{Name: cluster.Header, Value: "1 00 203.0.113.7"}); ip != "127.0.0.1" {
		t.Errorf("with a made-up header the address is %s", ip)
	}

	for range 4 {
		replica.Get("/api/countries", testkit.From("203.0.113.7")).Expect(http.StatusOK)
	}
	newReplica(t, primary).Get("/api/countries", testkit.From("203.0.113.7")).Refused(http.StatusTooManyRequests, "rate_limited")
	replica.Get("/api/countries", testkit.From("203.0.113.8")).Expect(http.StatusOK)
}

func TestWhatHasBeenPassedOnGoesNoFurther(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	replica.Post("/api/auth/signup/", account("lina@example.com"), testkit.Header{Name: cluster.Header, Value: "from another node"}).
		Refused(http.StatusServiceUnavailable, "storage_unavailable")
	if n := primary.served.Load(); n != 0 {
		t.Errorf("the primary served %d requests", n)
	}
	primary.Post(cluster.Prefix+"use", testkit.Body{}).Expect(http.StatusForbidden)
}

func TestRealtimeWorksThroughAReplica(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	me := primary.SignUp("+963933000001")
	root := primary.Superuser()

	stream, err := replica.HTTP.Get(replica.URL + "/api/realtime")
	testkit.Must(t, err)
	defer stream.Body.Close()
	lines := bufio.NewScanner(stream.Body)
	next := func(prefix string) string {
		for lines.Scan() {
			if rest, ok := strings.CutPrefix(lines.Text(), prefix); ok {
				return rest
			}
		}
		t.Fatalf("the stream ended: %v", lines.Err())
		return ""
	}

	replica.Post("/api/realtime", testkit.Body{"clientId": next("id:"), "subscriptions": []string{"users/" + me.ID}}, root).Expect(http.StatusNoContent)
	next("data:")
	replica.Put("/api/profile", testkit.Body{"full_name": "Omar Khalil"}, me.Auth()).Expect(http.StatusOK)
	if event := next("data:"); !strings.Contains(event, "Omar Khalil") {
		t.Errorf("the event is %s", event)
	}
}

func TestABackupIsMadeButNotRestoredFromTheDashboard(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	root := primary.Superuser()
	replica.Post("/api/backups", testkit.Body{"name": "one.zip"}, root).Expect(http.StatusNoContent)

	if reply := replica.Post("/api/backups/one.zip/restore", nil, root).Expect(http.StatusBadRequest); !strings.Contains(reply.Body, "litefs import") {
		t.Errorf("the refusal is %s", reply.Body)
	}
	if err := primary.Server.RestoreBackup(t.Context(), "one.zip"); !errors.Is(err, cluster.ErrRestore) {
		t.Errorf("a restore from code: %v", err)
	}
}
