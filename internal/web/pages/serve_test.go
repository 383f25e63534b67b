package pages_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

func hasPolicy(r *testkit.Reply) bool {
	policy := r.Header.Get("Content-Security-Policy")
	return strings.HasPrefix(policy, "default-src 'none'; script-src 'self'; style-src 'self';") && !strings.Contains(policy, "unsafe")
}

// script is the path of the page's own script.
func script(k *testkit.Kit) string {
	_, rest, _ := strings.Cut(k.Get("/").Body, `<script type="module" src="`)
	name, _, _ := strings.Cut(rest, `"`)
	return "/" + name
}

func wantPages(t *testing.T, k *testkit.Kit) {
	t.Helper()
	for _, path := range []string{"/", "/delete-account", "/delete-account?lang=en"} {
		if r := k.Get(path).Expect(http.StatusOK); !hasPolicy(r) || !strings.Contains(r.Body, script(k)[1:]) {
			t.Errorf("%s is not the page with its policy: %v", path, r.Header)
		}
	}
	for _, path := range []string{script(k), "/assets/js/settings.js"} {
		if kind := k.Get(path).Expect(http.StatusOK).Header.Get("Content-Type"); !strings.HasPrefix(kind, "text/javascript") {
			t.Errorf("%s is %s", path, kind)
		}
	}
	wantRedirect(t, k, "/delete-account/?lang=ar", "../delete-account?lang=ar")
	wantRedirect(t, k, "/.well-known/change-password", "/#password")
	wantMissing(k, "/nothing", "/assets", "/assets/", "/reference/reference.go", "/sources.sha256", "/api/nothing", "/api/profile/nothing")
	k.Post("/", nil).Expect(http.StatusNotFound)
}

func wantRedirect(t *testing.T, k *testkit.Kit, from, to string) {
	t.Helper()
	if got := k.Get(from).Expect(http.StatusFound).Header.Get("Location"); got != to {
		t.Errorf("%s leads to %s, want %s", from, got, to)
	}
}

func wantMissing(k *testkit.Kit, paths ...string) {
	for _, path := range paths {
		k.Get(path).Expect(http.StatusNotFound)
	}
}

func ifChanged(r *testkit.Reply) testkit.Header {
	return testkit.Header{Name: "If-None-Match", Value: r.Header.Get("ETag")}
}

func TestPagesAreServedAndOtherPathsAreNot(t *testing.T) {
	t.Parallel()
	wantPages(t, testkit.New(t))
}

func TestBrowsersKeepAFileOnlyUntilItChanges(t *testing.T) {
	t.Parallel()
	const path = "/"
	k := testkit.New(t)
	if got := k.Get(script(k)).Header.Get("Cache-Control"); !strings.Contains(got, "immutable") {
		t.Errorf("a fingerprinted file has Cache-Control %q", got)
	}
	first := k.Get(path).Expect(http.StatusOK)
	if got := first.Header.Get("Cache-Control"); got != "no-cache" {
		t.Errorf("Cache-Control is %q", got)
	}
	k.Restart()
	k.Get(path, ifChanged(first)).Expect(http.StatusNotModified)
	k.Restart(testkit.Env("CODE_LENGTH=4"))
	k.Get(path, ifChanged(first)).Expect(http.StatusOK)
}

func TestFilesAreCompressedForThoseWhoAsk(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	get := func(accepted string) string {
		return k.Get("/", testkit.Header{Name: "Accept-Encoding", Value: accepted}).Expect(http.StatusOK).Body
	}
	unpacker, err := gzip.NewReader(strings.NewReader(get("br, gzip;q=0.5")))
	testkit.Must(t, err)
	unpacked, err := io.ReadAll(unpacker)
	testkit.Must(t, err)
	for _, accepted := range []string{"identity", "gzip;q=0"} {
		if get(accepted) != string(unpacked) {
			t.Errorf("with %q the page is not the plain one", accepted)
		}
	}
}

func TestSettingSwitchesThePagesOff(t *testing.T) {
	t.Parallel()
	wantMissing(testkit.New(t, testkit.Env("PAGES=off")), "/", "/delete-account", "/assets/js/settings.js", "/.well-known/change-password")
}

func TestWithoutTheMobileAPITheRootLeadsToTheReference(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("APIS=v1"))
	wantRedirect(t, k, "/", "/docs/")
	wantMissing(k, "/delete-account", "/assets/js/settings.js", "/.well-known/change-password")
}

func TestADevelopersRoutesComeFirst(t *testing.T) {
	t.Parallel()
	for _, route := range []struct{ method, pattern, taken, left string }{
		{http.MethodGet, "/{path...}", "/delete-account", ""},
		{"", "/", "/delete-account", ""},
		{http.MethodGet, "/{$}", "/", "/delete-account"},
		{"", "/hello", "/hello", "/"},
	} {
		k := testkit.New(t, testkit.Setup(func(s *server.Server) {
			s.OnServe().BindFunc(func(e *core.ServeEvent) error {
				e.Router.Route(route.method, route.pattern, func(e *core.RequestEvent) error { return e.NoContent(http.StatusAccepted) })
				return e.Next()
			})
		}))
		k.Get(route.taken).Expect(http.StatusAccepted)
		if route.left != "" {
			k.Get(route.left).Expect(http.StatusOK)
		}
	}
}

func TestPagesStayOutOfTheRequestLog(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Get("/").Expect(http.StatusOK)
	k.Get(script(k)).Expect(http.StatusOK)
	k.Get("/nothing").Expect(http.StatusNotFound)

	var logs []*core.Log
	eventually(t, func() bool { // PocketBase logs in the background
		k.FlushLog()
		testkit.Must(t, k.Server.LogQuery().AndWhere(dbx.Like("message", "GET /")).All(&logs))
		return len(logs) > 0
	}, func() string { return "no request was logged" })
	if len(logs) != 1 || logs[0].Message != "GET /nothing" {
		t.Errorf("%d requests were logged, first %q", len(logs), logs[0].Message)
	}
}
