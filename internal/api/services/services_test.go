package services_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	lina, omar   = "+963944567890", "+963955123456"
	serviceToken = "the-token-of-our-other-services"
	checkPath    = "/api/auth/check"
	inactive     = `{"active": false}`
)

type body = testkit.Body

func start(t testing.TB, settings ...string) *testkit.Kit {
	t.Helper()
	return testkit.New(t, testkit.Env("SERVICE_TOKEN="+serviceToken), testkit.Env(settings...))
}

func introspect(k *testkit.Kit, token string, headers ...testkit.Header) *testkit.Reply {
	form := testkit.Header{Name: "Content-Type", Value: "application/x-www-form-urlencoded"}
	return k.Post("/api/introspect", url.Values{"token": {token}}.Encode(), append(headers, form, testkit.Bearer(serviceToken))...)
}

// signInEverywhere gives an access token of each door, and a refresh token.
func signInEverywhere(k *testkit.Kit, address string) (tokens map[string]string, refresh string) {
	login := func(path, key string) *testkit.Reply {
		return k.Post(path, body{key: address, "password": testkit.Password}, testkit.AsClient)
	}
	v1 := login("/api/v1/auth/login", "username")
	return map[string]string{
		"mobile":      login("/api/auth/login", "email").Text("data.token"),
		"syrian":      login("/api/login", "credential").Text("data.token"),
		"basic":       login("/api/login", "email").Text("token"),
		"marketplace": login("/api/auth/login/", "email").Text("token"),
		"v1":          v1.Text("data.access_token"),
		"pocketbase":  login("/api/collections/users/auth-with-password", "identity").Text("token"),
	}, v1.Text("data.refresh_token")
}

func TestATokenOfAnyAPIIsKnownUntilABan(t *testing.T) {
	t.Parallel()
	k := start(t, "JWT_ALG=ES256")
	a := k.Create(user.User{Email: "lina@example.org", Role: user.RoleProvider})
	tokens, refresh := signInEverywhere(k, "lina@example.org")
	for api, token := range tokens {
		reply := introspect(k, token).Expect(http.StatusOK)
		doors.Equal(t, api, []any{reply.Value("active"), reply.Value("sub"), reply.Value("amr")}, []any{true, a.ID, []any{"pwd"}})
		h := k.Get(checkPath, testkit.Bearer(token)).Expect(http.StatusOK).Header
		doors.Equal(t, api, []string{h.Get("X-User-Id"), h.Get("X-User-Number"), h.Get("X-User-Role")}, []string{a.ID, "1", "provider"})
	}
	for _, token := range []string{refresh, "", "junk", "a.b.c", serviceToken, strings.Repeat("a", 5000)} {
		introspect(k, token).Is(http.StatusOK, inactive)
		k.Get(checkPath, testkit.Bearer(token)).Refused(http.StatusUnauthorized, "unauthenticated")
	}

	k.Edit(a.ID, body{"is_banned": true})
	for _, token := range tokens {
		introspect(k, token).Is(http.StatusOK, inactive)
		h := k.Get(checkPath, testkit.Bearer(token)).Refused(http.StatusForbidden, "account_banned").Header
		doors.Equal(t, "X-User-Id", h.Get("X-User-Id"), "")
	}
}

func TestIntrospectionSeesALogoutWhateverItsIdempotencyKey(t *testing.T) {
	t.Parallel()
	k := start(t, "PUBLIC_URL=https://auth.example.com", "JWT_AUDIENCE=shop")
	a, key, now := k.SignUp(lina), testkit.Header{Name: "Idempotency-Key", Value: "the same"}, k.Now().Unix()
	introspect(k, a.Token, key).Is(http.StatusOK, fmt.Sprintf(`{"active": true, "token_type": "Bearer",
		"iss": "https://auth.example.com", "aud": "shop", "sub": %q, "sid": "<text>", "iat": %d, "exp": %d,
		"amr": ["sms"], "auth_time": %[2]d, "user_number": 1, "role": "user"}`, a.ID, now, now+3600))
	k.Post("/api/logout", nil, a.Auth()).Expect(http.StatusOK)
	introspect(k, a.Token, key).Is(http.StatusOK, inactive)
}

func TestAnExpiredTokenAndASessionThatMustEnrolAreNotActive(t *testing.T) {
	t.Parallel()
	k := start(t)
	short, long := k.SignUp(lina), k.Create(user.User{Phone: omar})
	end := k.Now().Add(365 * 24 * time.Hour).Unix()
	k.Advance(time.Hour)
	introspect(k, short.Token).Is(http.StatusOK, inactive)
	k.Get(checkPath, short.Auth()).Refused(http.StatusUnauthorized, "token_expired")
	doors.Equal(t, "an opaque token's end", introspect(k, long.Token).Text("exp"), fmt.Sprint(end))

	k.Restart(testkit.Env("MFA_REQUIRED=all"))
	enrolment := k.Post("/api/auth/login", body{"phone": lina, "password": testkit.Password}, testkit.AsClient).Text("data.mfa_token")
	for _, token := range []string{long.Token, enrolment} {
		introspect(k, token).Is(http.StatusOK, inactive)
		k.Get(checkPath, testkit.Bearer(token)).Refused(http.StatusForbidden, "mfa_required")
	}
}

func TestOnlyTheServiceTokenIntrospects(t *testing.T) {
	t.Parallel()
	k := start(t)
	admin := k.Create(user.User{Email: "boss@example.com", Role: user.RoleAdmin})
	refused := func(bearer string) {
		k.Post("/api/introspect", body{"token": admin.Token}, testkit.Bearer(bearer)).Is(http.StatusUnauthorized,
			`{"data": null, "status": "fail", "message": "This route needs MIFTAH_SERVICE_TOKEN as its bearer token."}`)
	}
	for _, bearer := range []string{"", admin.Token, serviceToken[1:], serviceToken + "s"} {
		refused(bearer)
	}
	k.Restart(testkit.Env("SERVICE_TOKEN="))
	refused(serviceToken)
	k.Post("/api/introspect", body{"token": admin.Token}).Expect(http.StatusUnauthorized)

	for _, setting := range []string{"MIFTAH_SERVICE_TOKEN=short", "MIFTAH_JWT_ALG=RS256", "MIFTAH_TELEGRAM_CLIENT_IDS=7:secret", "MIFTAH_APPLE_ISSUER=apple"} {
		name, _, _ := strings.Cut(setting, "=")
		if _, err := config.Load([]string{setting}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

func TestARoleOnlyNarrowsTheCheck(t *testing.T) {
	t.Parallel()
	k := start(t)
	customer := k.Create(user.User{Phone: lina, Role: user.RoleCustomer}).Auth()
	for query, status := range map[string]int{
		"role=customer": 200, "role=CUSTOMER": 200, "role=admin,customer": 200, "page=2": 200, "a=1;b=2": 200,
		"role=admin": 403, "role=customers": 403, "role=": 403, "role": 403, "role=client": 403,
		"role=admin&role=customer": 403, "role=customer&role=admin": 403, "role=admin;role=customer": 403, "role=%zz": 403, "role=%00": 403,
	} {
		doors.Equal(t, query, k.Get(checkPath+"?"+query, customer).Status, status)
	}
	k.Get(checkPath+"/?role=%zz", customer).Expect(http.StatusForbidden)
	k.Get(checkPath + "?role=customer").Expect(http.StatusUnauthorized)
}

func TestServicesMeetNoLimitAndWriteNothing(t *testing.T) {
	t.Parallel()
	var writes atomic.Int64
	k := testkit.New(t, testkit.Env("SERVICE_TOKEN="+serviceToken, "JWT_ALG=ES256", "RATE_LIMITS=on", "REQUESTS_PER_MINUTE=3"),
		testkit.OnStatement(func(query string) {
			if !strings.HasPrefix(strings.TrimSpace(query), "SELECT") && !strings.Contains(query, "outbox") && !strings.Contains(query, "_logs") &&
				strings.ContainsAny(query, "?") {
				writes.Add(1)
			}
		}))
	a := k.SignUp(lina)
	k.Server.Settings().RateLimits = core.RateLimitsConfig{Enabled: true, Rules: []core.RateLimitRule{{Label: "/", MaxRequests: 1, Duration: 600}}}
	before := writes.Load()
	for range 10 {
		k.Get(checkPath, a.Auth()).Expect(http.StatusOK)
		k.Get(checkPath, testkit.Bearer("junk")).Expect(http.StatusUnauthorized)
		k.Get("/.well-known/jwks.json").Expect(http.StatusOK)
		introspect(k, a.Token).Expect(http.StatusOK)
	}
	doors.Equal(t, "the sign-up was seen to write", before > 0, true)
	doors.Equal(t, "writes", writes.Load(), before)

	for range 3 {
		k.Post("/api/introspect", nil, testkit.Bearer("a guess"))
	}
	k.Post("/api/introspect", nil, testkit.Bearer("a guess")).Expect(http.StatusTooManyRequests)
}

func BenchmarkCheckBesideAProfileRead(b *testing.B) {
	k := start(b, "JWT_ALG=ES256")
	auth := k.SignUp(lina).Auth()
	var spent [2]time.Duration
	for b.Loop() {
		for i, path := range []string{checkPath, "/api/profile"} {
			began := time.Now()
			k.Get(path, auth).Expect(http.StatusOK)
			spent[i] += time.Since(began)
		}
	}
	b.ReportMetric(spent[0].Seconds()/spent[1].Seconds(), "check/profile")
}

func TestAPreflightDoesNotPassTheCheck(t *testing.T) {
	t.Parallel()
	start(t).Do(http.MethodOptions, "/api/auth/check", nil, testkit.Header{Name: "Origin", Value: "http://localhost:5173"},
		testkit.Header{Name: "Access-Control-Request-Method", Value: "GET"}).Expect(http.StatusForbidden)
}
