package reference_test

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestFilesAreCompressedCachedAndKeptOutOfTheLog(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	encoding := func(value string) testkit.Header { return testkit.Header{Name: "Accept-Encoding", Value: value} }

	for path, mediaType := range map[string]string{
		"/openapi/mobile.json": "application/json", "/docs/swagger-ui.css": "text/css", "/docs/reference.js": "text/javascript",
	} {
		plain, zipped := k.Get(path, encoding("identity")).Expect(http.StatusOK), k.Get(path, encoding("gzip")).Expect(http.StatusOK)
		if plain.Body != k.Get(path).Body || len(zipped.Body) >= len(plain.Body) || !strings.HasPrefix(plain.Header.Get("Content-Type"), mediaType) {
			t.Errorf("%s: %d bytes with %v, and %d with %v", path, len(plain.Body), plain.Header, len(zipped.Body), zipped.Header)
		}
		k.Get(path, testkit.Header{Name: "If-None-Match", Value: zipped.Header.Get("ETag")}).Expect(http.StatusNotModified)
	}

	if got := k.Get("/openapi/v1.json").Header.Get("Access-Control-Allow-Origin"); got != "*" {
		t.Errorf("a document allows the origin %q", got)
	}
	if got := k.Get("/docs?api=v1").Expect(http.StatusMovedPermanently).Header.Get("Location"); got != "/docs/?api=v1" {
		t.Errorf("/docs leads to %q", got)
	}
	if got := k.Get("/docs/").Header.Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none'") || strings.Contains(got, "unsafe") {
		t.Errorf("the page's policy is %q", got)
	}

	// Requests are logged in the background, so a failure, which is logged, marks the end.
	k.Get("/docs/index.html").Expect(http.StatusNotFound)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	for logged := false; !logged; {
		testkit.Must(t, ctx.Err())
		k.FlushLog()
		var messages []string
		testkit.Must(t, k.Server.LogQuery().Select("message").Column(&messages))
		for _, message := range messages {
			if message == "GET /docs/index.html" {
				logged = true
			} else if strings.HasPrefix(message, "GET ") {
				t.Fatalf("the log has %q", message)
			}
		}
	}
}
