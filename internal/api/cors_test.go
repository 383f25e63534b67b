package api_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestCORSAllowsOnlyTheListedOrigins(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	check := func(origin, allowed, credentials string) {
		t.Helper()
		want := map[string]string{"Access-Control-Allow-Origin": allowed, "Access-Control-Allow-Credentials": credentials, "Vary": "Origin"}
		for _, path := range []string{"/api/countries", "/api/profile", "/api/v1/unknown"} {
			wantHeaders(t, k.Get(path, header("Origin", origin)), want)
			preflight := k.Do(http.MethodOptions, path, nil, header("Origin", origin), header("Access-Control-Request-Method", "GET"))
			wantHeaders(t, preflight.Expect(http.StatusNoContent), want)
		}
	}

	check("http://localhost:5173", "http://localhost:5173", "true")
	check("http://localhost:5174", "http://localhost:5174", "true")
	for _, origin := range []string{"http://localhost:5175", "https://localhost:5173", "http://localhost:5173.example.org", "null"} {
		check(origin, "", "")
	}

	k.Restart(testkit.Env("CORS_ORIGINS=https://App.example.com/, *"))
	check("https://app.example.com", "https://app.example.com", "true")
	check("http://localhost:5173", "*", "")
	check("*", "*", "")
}

func TestABrowserMaySendOurHeadersAndReadOurs(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=1"))
	origin := header("Origin", "http://localhost:5173")

	for range 2 { // preflights are not counted
		preflight := k.Do(http.MethodOptions, "/api/profile", nil, origin,
			header("Access-Control-Request-Method", "PUT"), header("Access-Control-Request-Headers", "authorization,user_type"))
		wantHeaders(t, preflight.Expect(http.StatusNoContent), map[string]string{
			"Access-Control-Allow-Methods": "GET, POST, PUT, PATCH, DELETE", "Access-Control-Allow-Headers": "authorization,user_type",
		})
	}
	for _, status := range []int{http.StatusOK, http.StatusTooManyRequests} {
		wantHeaders(t, k.Get("/api/countries", origin).Expect(status),
			map[string]string{"Access-Control-Expose-Headers": "X-Request-Id, X-Error-Code, Retry-After, X-MFA-Token"})
	}
}
