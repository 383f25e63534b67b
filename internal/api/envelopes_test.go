package api_test

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

// envelopes gives a public POST route of each API, with its shape of a failure.
func envelopes() map[string]string {
	return map[string]string{
		"/api/auth/login":    `{"data": null, "message": %q, "status": "fail"}`,
		"/api/login":         `{"success": false, "message": %q}`,
		"/api/auth/login/":   `{"error": %q}`,
		"/api/v1/auth/login": `{"success": false, "message": %q, "data": null}`,
		"/api/logout":        `{"message": %q}`,
	}
}

func TestAWrongMethodGets405InEachEnvelope(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for path, envelope := range envelopes() {
		for _, method := range []string{http.MethodGet, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions} {
			reply := k.Do(method, path, nil).Is(http.StatusMethodNotAllowed, fmt.Sprintf(envelope, "This method is not allowed on this route."))
			wantHeaders(t, reply, map[string]string{"Allow": "POST", "X-Error-Code": "method_not_allowed"})
		}
	}
	wantHeaders(t, k.Post("/api/profile", nil), map[string]string{"Allow": "GET, PUT"})
	k.Do(http.MethodHead, "/api/countries", nil).Expect(http.StatusOK)
}

func TestAnUnknownPathGets404InItsAPIsEnvelope(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for path, want := range map[string]string{
		"/api/auth/unknown":             failed("Not found."),
		"/api/profile/language/switch/": failed("Not found."),
		"/api/password":                 failed("Not found."),
		"/api/auth/signup":              `{"error": "Not found."}`,
		"/api/v1/unknown":               `{"success": false, "message": "Not found.", "data": null}`,
	} {
		k.Get(path).Is(http.StatusNotFound, want).Refused(http.StatusNotFound, "not_found")
		k.Post(path, "{").Is(http.StatusNotFound, want)
	}
	k.Get("/api/countries/").Expect(http.StatusOK)
	k.Get("/api/health").Expect(http.StatusOK)
}

func TestAnAPIThatIsOffAnswers404(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("APIS=v1"))
	for path, envelope := range envelopes() {
		if path == "/api/v1/auth/login" {
			k.Post(path, nil).Expect(http.StatusUnprocessableEntity)
			continue
		}
		k.Post(path, nil).Is(http.StatusNotFound, fmt.Sprintf(envelope, "Not found."))
	}
}

func TestALargeBodyGets413InEachEnvelope(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for path, envelope := range envelopes() {
		if path != "/api/logout" { // which asks for its token first
			k.Post(path, strings.Repeat("a", 65<<10)).
				Is(http.StatusRequestEntityTooLarge, fmt.Sprintf(envelope, "The request body is larger than 64 KiB."))
		}
	}
}

func TestAnErrorOrAPanicGets500InEachEnvelopeAndItsCauseIsOnlyLogged(t *testing.T) {
	t.Parallel()
	const cause = "the cause is for the operator"
	var calls atomic.Int32
	k := testkit.New(t, testkit.Setup(func(s *server.Server) {
		s.OnServe().BindFunc(func(e *core.ServeEvent) error {
			e.Router.BindFunc(func(*core.RequestEvent) error {
				if calls.Add(1)%2 == 0 {
					panic(cause)
				}
				return errors.New(cause)
			})
			return e.Next()
		})
	}))
	for path, envelope := range envelopes() {
		for range 2 {
			k.Post(path, nil, header("X-Request-Id", "trace-7")).
				Is(http.StatusInternalServerError, fmt.Sprintf(envelope, "Internal server error")).Refused(http.StatusInternalServerError, "internal_error")
		}
	}

	k.Restart() // which writes the logs out
	var logged int
	testkit.Must(t, k.Server.AuxDB().NewQuery(
		"SELECT count(*) FROM _logs WHERE data ->> 'request_id' = 'trace-7' AND instr(data ->> 'error', '"+cause+"')").Row(&logged))
	if logged != 2*len(envelopes()) {
		t.Errorf("%d failures were logged", logged)
	}
}

func TestARequestIDIsKeptOnlyIfItIsSafeToLog(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	idFor := func(given string) string {
		return k.Get("/api/profile", header("X-Request-Id", given)).Header.Get("X-Request-Id")
	}
	if got := idFor("Edge-1:a_b.c"); got != "Edge-1:a_b.c" {
		t.Errorf("a safe id became %q", got)
	}

	fresh, seen := regexp.MustCompile(`^[0-9a-f]{32}$`), map[string]bool{}
	for _, given := range []string{"", "", "a b", "<script>", "معرف", strings.Repeat("a", 129)} {
		got := idFor(given)
		if !fresh.MatchString(got) || seen[got] {
			t.Errorf("%q became %q", given, got)
		}
		seen[got] = true
	}
}

func TestTheBearerSchemeIsOptionalAndOfAnyCase(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	token := k.SignUp(phone).Token
	for _, scheme := range []string{"Bearer ", "bearer ", "BEARER   ", ""} {
		k.Get("/api/profile", header("Authorization", scheme+token)).Expect(http.StatusOK)
	}
	for _, value := range []string{"", "Bearer", "Basic " + token, "Bearer " + token + " more"} {
		reply := k.Get("/api/profile?token="+token, header("Authorization", value)).Is(http.StatusUnauthorized, failed("Unauthenticated."))
		wantHeaders(t, reply, map[string]string{"WWW-Authenticate": "Bearer", "X-Content-Type-Options": "nosniff"})
	}
}
