package api_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTwoHundredPeopleBehindOneAddressSignInAndAGuesserIsHeld(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	login := func(i int, password string) doors.Call {
		body := testkit.Body{"phone": fmt.Sprint("+963944000", 100+i), "password": password}
		return doors.Call{Path: "/api/auth/login", Body: body, Headers: []testkit.Header{testkit.AsClient}}
	}
	for i := range 200 {
		k.Create(user.User{Phone: fmt.Sprint("+963944000", 100+i)})
	}

	signedIn := doors.Together(t, k.Client, 200, func(i int) doors.Call { return login(i, testkit.Password) })[http.StatusOK]
	doors.Equal(t, "sign-ins", len(signedIn), 200)
	for _, reply := range signedIn[1:] {
		k.Post("/api/token/refresh", nil, testkit.Bearer(reply.Text("data.token"))).Expect(http.StatusOK)
	}
	lapsing := k.Post("/api/collections/users/auth-with-password", testkit.Body{"identity": "0944000100", "password": testkit.Password}).Text("token")

	k.Advance(8 * 24 * time.Hour)
	guesses := doors.Together(t, k.Client, 200, func(i int) doors.Call { return login(i, "a-wrong-guess") })
	doors.Equal(t, "guesses that were answered", len(guesses[http.StatusUnauthorized]), 60)
	doors.Equal(t, "guesses that were held", len(guesses[http.StatusTooManyRequests]), 140)
	for _, token := range []string{signedIn[0].Text("data.token"), signedIn[1].Text("data.token"), lapsing} {
		k.Get("/api/profile", testkit.Bearer(token)).Expect(http.StatusUnauthorized)
	}
	k.Post("/api/token/refresh", nil, testkit.Bearer(signedIn[0].Text("data.token"))).Expect(http.StatusOK)
}

func TestOneAccountCannotSignInWithoutLimit(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=2"))
	k.Create(user.User{Phone: phone})
	for _, want := range []int{200, 200, 200, 200, 200, 429} {
		k.Post("/api/login", testkit.Body{"credential": phone, "password": testkit.Password}).Expect(want)
	}
}

func TestBehindAProxysPrefixEveryAddressKeepsIt(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("PUBLIC_URL=https://example.com/auth/", "APIS=v1"))
	for path, want := range map[string]string{"/": "/auth/docs/", "/docs?api=v1": "/auth/docs/?api=v1", "/_": "/auth/_/"} {
		doors.Equal(t, path, k.Get(path).Header.Get("Location"), want)
	}
	doors.Equal(t, "the document's server", k.Get("/openapi/v1.json").Text("servers.0.url"), "/auth")
	doors.Equal(t, "the reference has a link from the root", strings.Contains(k.Get("/docs/").Expect(http.StatusOK).Body, `="/`), false)
}
