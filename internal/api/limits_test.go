package api_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestSixtyRequestsAMinuteFromAnAddressOverAllAPIs(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	for range 60 {
		k.Post("/api/auth/code/send", nil).Expect(http.StatusUnprocessableEntity)
	}

	k.Advance(15 * time.Second)
	for path, envelope := range envelopes() {
		reply := k.Post(path, nil).Is(http.StatusTooManyRequests, fmt.Sprintf(envelope, "Too many requests. Try again in 45 seconds."))
		wantHeaders(t, reply, map[string]string{"Retry-After": "45", "X-Error-Code": "rate_limited"})
	}
	k.Get("/api/countries", testkit.From("198.51.100.7")).Expect(http.StatusOK)

	k.Advance(45 * time.Second)
	k.Get("/api/countries").Expect(http.StatusOK)
}

func TestSignedInRequestsCountAgainstTheAccountAndNotTheAddress(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=2"))
	busy, neighbour := k.SignUp(phone), k.Create(user.User{Email: "omar@example.org"})
	k.Get("/api/countries").Refused(http.StatusTooManyRequests, "rate_limited")
	k.Get("/api/profile", testkit.Bearer("a guess")).Refused(http.StatusTooManyRequests, "rate_limited")

	k.Get("/api/profile", busy.Auth()).Expect(http.StatusOK)
	k.Get("/api/profile", busy.Auth()).Expect(http.StatusOK)
	renewed := k.Post("/api/token/refresh", nil, busy.Auth()).Expect(http.StatusOK).Text("data.token")
	k.Get("/api/profile", testkit.Bearer(renewed), testkit.From("198.51.100.7")).Refused(http.StatusTooManyRequests, "rate_limited")
	k.Get("/api/profile", neighbour.Auth()).Expect(http.StatusOK)
}

func TestARetiredTokenSpendsNoneOfItsOwnersRequests(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=2", "REFRESH_GRACE=0s"))
	old := k.SignUp(phone)
	renewed := k.Post("/api/token/refresh", nil, old.Auth()).Expect(http.StatusOK).Text("data.token")

	for _, status := range []int{http.StatusUnauthorized, http.StatusUnauthorized, http.StatusTooManyRequests} {
		k.Post("/api/token/refresh", nil, old.Auth()).Expect(status)
	}

	k.Get("/api/profile", testkit.Bearer(renewed)).Expect(http.StatusOK)
}

func TestAForwardedAddressCountsOnlyThroughTheTrustedProxySetting(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=1"))
	from := func(addresses string) *testkit.Reply {
		return k.Post("/api/auth/code/send", nil, header("X-Forwarded-For", addresses), header("X-Real-IP", addresses))
	}
	const let, held = http.StatusUnprocessableEntity, http.StatusTooManyRequests
	from("198.51.100.1").Expect(let)
	from("198.51.100.2").Expect(held)

	settings := k.Server.Settings()
	settings.TrustedProxy.Headers = []string{"X-Forwarded-For"}
	testkit.Must(t, k.Server.Save(settings))

	from("198.51.100.2").Expect(let)
	from("203.0.113.9, 198.51.100.2").Expect(held) // the proxy's own entry counts, not the client's
	from("::ffff:198.51.100.2").Expect(held)
	from("2001:db8::1").Expect(let)
	from("2001:db8::2").Expect(held) // one subscriber has the whole /64
	from("2001:db8:0:1::1").Expect(let)
}

func TestLimitsCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=off", "REQUESTS_PER_MINUTE=1"))
	for range 7 {
		k.Post("/api/auth/login", testkit.Body{"phone": phone, "password": "wrong"}, testkit.AsClient).Expect(http.StatusUnauthorized)
	}
	k.Next("MIFTAH_RATE_LIMITS is off")
}
