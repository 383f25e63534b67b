package e2e_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestHealthcheckAsksTheServerAndTouchesNoFolder(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	other := func(handler http.HandlerFunc) string {
		server := httptest.NewServer(handler)
		t.Cleanup(server.Close)
		return server.Listener.Addr().String()
	}
	address := testkit.FreeAddress(t)
	testkit.Start(t, testkit.Command(t, testkit.Binary(t), t.TempDir(), nil, "serve", "--http", address), address)
	const healthy = "The server is healthy.\n"

	for _, c := range []struct{ address, timeout, says string }{
		{address, "1m", healthy},
		{other(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }), "1m", "answered 503"},
		{other(http.RedirectHandler("http://"+address+"/api/health", http.StatusFound).ServeHTTP), "1m", "answered 302"},
		{other(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }), "50ms", "no answer from"},
		{"http://" + address, "1m", "--http is a host and a port"},
	} {
		dir := filepath.Join(t.TempDir(), "data")
		cmd := testkit.Command(t, testkit.Binary(t), dir, []string{"CODE_TTL=soon"}, "healthcheck", "--http", c.address, "--timeout", c.timeout)
		out, err := cmd.CombinedOutput()
		if (err == nil) != (c.says == healthy) || !strings.Contains(string(out), c.says) || strings.Count(string(out), "\n") != 1 {
			t.Errorf("want %q, got %v: %s", c.says, err, out)
		}
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: it made the data folder", c.says)
		}
	}
}
