package doors_test

import (
	"crypto/sha1"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// strictKit is strict but for the second step, which shows too that a setting beside it wins.
func strictKit(t *testing.T, env ...string) *testkit.Kit {
	t.Parallel()
	return testkit.New(t, testkit.Env("STRICT=on", "MFA_REQUIRED=off", "CODE_COOLDOWN=0s"), testkit.Env(env...))
}

func TestStrictAsksForTwoStepsAndFreshSessions(t *testing.T) {
	k := strictKit(t)
	p := newPerson(k, user.RoleUser)
	k.Advance(10 * time.Minute)
	k.Do(http.MethodDelete, "/api/profile/sessions", nil, p.Auth()).Refused(http.StatusForbidden, "reauth_required")
	doors.Equal(t, "the start-up note", strings.Contains(k.Printed(), "MIFTAH_BREACH_URL"), true)

	k.Restart(testkit.Env("MFA_REQUIRED="))
	mobile := loginDoors()[0]
	mobile.try(k.Client, "phone", p.phone, testkit.Password).Refused(http.StatusForbidden, "mfa_required")
}

// breachService knows one password, lists another as padding, and can go down.
func breachService(t *testing.T, breached, padding string, down *atomic.Bool) string {
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !regexp.MustCompile(`^/range/[0-9A-F]{5}$`).MatchString(r.URL.String()) {
			t.Errorf("the service was asked for %s", r.URL)
		}
		if down.Load() {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		for count, plain := range []string{padding, breached} {
			if sum := fmt.Sprintf("%X", sha1.Sum([]byte(plain))); strings.HasSuffix(r.URL.Path, sum[:5]) {
				_, _ = fmt.Fprintf(w, "%s:%d\r\n", sum[5:], count)
			}
		}
	}))
	t.Cleanup(service.Close)
	return service.URL
}

func TestStrictRefusesCommonProductAndBreachedPasswords(t *testing.T) {
	const breached, padding = "leaked last spring", "only there as padding"
	var down atomic.Bool
	k := strictKit(t, "APP_NAME=Souq Sham", "PRODUCT_WORDS=falafel", "BREACH_URL="+breachService(t, breached, padding, &down))

	for name, set := range map[string]func(p person, plain string) *testkit.Reply{
		"mobile sign-up": func(p person, plain string) *testkit.Reply {
			return k.Post("/api/auth/register", body{"phone": strings.Replace(p.phone, "944", "933", 1), "password": plain}, testkit.AsClient)
		},
		"marketplace sign-up": func(p person, plain string) *testkit.Reply {
			return k.Post("/api/auth/signup/", doors.With(marketplaceForm("new"+p.email), "password", plain))
		},
		"change": func(p person, plain string) *testkit.Reply {
			return k.Put("/api/profile/update-password", body{"current_password": testkit.Password, "password": plain, "password_confirmation": plain}, p.Auth())
		},
		"reset": func(p person, plain string) *testkit.Reply {
			k.Post("/api/password/forget", body{"phone": p.phone}, testkit.AsClient).Expect(http.StatusOK)
			return k.Post("/api/password/reset", body{"phone": p.phone, "code": k.Code(p.phone), "password": plain}, testkit.AsClient)
		},
		"dashboard": func(p person, plain string) *testkit.Reply {
			return k.Do(http.MethodPatch, pocketBase+"/records/"+p.ID, body{"password": plain, "passwordConfirm": plain}, k.Superuser())
		},
	} {
		for plain, fits := range map[string]bool{
			"password123": false, "my SouqSham 77": false, "I love Falafel!": false, "Miftah-2026-x": false, breached: false,
			padding: true, strings.Repeat("جملة", 16): true,
		} {
			reply := set(newPerson(k, user.RoleUser), plain)
			doors.Equal(t, name+" takes "+plain+": "+reply.Body, reply.Status < http.StatusBadRequest, fits)
		}
		down.Store(true)
		doors.Equal(t, name+" works while the service is down", set(newPerson(k, user.RoleUser), breached).Status < http.StatusBadRequest, true)
		down.Store(false)
	}
}

func TestAStrictSignInEndsTheTokenThatItCameWith(t *testing.T) {
	k := strictKit(t)
	for _, d := range loginDoors() {
		p := newPerson(k, user.RoleUser)
		d.try(k.Client, d.emailKey, p.email, "a wrong password", p.Auth()).Expect(d.wrong)
		k.Get("/api/profile", p.Auth()).Expect(http.StatusOK)
		next := testkit.Bearer(d.try(k.Client, d.emailKey, p.email, testkit.Password, p.Auth()).Text(d.tokenAt))
		k.Get("/api/profile", p.Auth()).Expect(http.StatusUnauthorized)

		app := doors.EnrolApp(t, k, next)
		token := d.try(k.Client, d.emailKey, p.email, testkit.Password, next).Header.Get("X-MFA-Token")
		k.Get("/api/profile", next).Expect(http.StatusOK)
		k.Post("/api/auth/mfa", body{"mfa_token": token, "mfa_code": app.Next()}).Expect(d.ok)
		k.Get("/api/profile", next).Expect(http.StatusUnauthorized)
	}
}

func TestStrictRenewsNoExpiredJWT(t *testing.T) {
	k := strictKit(t)
	auth := k.SignUp("+963944000101").Auth()
	k.Advance(59 * time.Minute)
	auth = testkit.Bearer(k.Post("/api/token/refresh", nil, auth).Expect(http.StatusOK).Text("data.token"))
	k.Advance(time.Hour)
	k.Post("/api/token/refresh", nil, auth).Refused(http.StatusUnauthorized, "token_expired")
}

func TestStrictNeitherLinksByEmailNorImpersonates(t *testing.T) {
	k := strictKit(t)
	provider, p := k.OAuth2(), newPerson(k, user.RoleUser)
	provider.SignIn("oidc", testkit.Vouched("1", p.email)).Refused(http.StatusBadRequest, "validation_failed")
	provider.SignIn("oidc", testkit.Vouched("1", p.email), p.Auth()).Expect(http.StatusOK)
	doors.Equal(t, "the account", provider.SignIn("oidc", testkit.Vouched("1", p.email)).Text("record.id"), p.ID)

	k.Post(pocketBase+"/impersonate/"+p.ID, nil, k.Superuser()).Refused(http.StatusForbidden, "forbidden")
}

func TestStrictTakesNoIDTokenWithoutItsSignature(t *testing.T) {
	k := strictKit(t)
	unsigned := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		claims := doors.JSON(body{"sub": "1", "aud": "client", "iat": time.Now().Unix(), "exp": time.Now().Add(time.Hour).Unix()})
		w.Header().Set("Content-Type", "application/json")
		part := func(text string) string { return base64.RawURLEncoding.EncodeToString([]byte(text)) }
		_, _ = w.Write([]byte(doors.JSON(body{"access_token": "a", "token_type": "Bearer", "id_token": part(`{"alg":"RS256"}`) + "." + part(claims) + ".AAAA"})))
	}))
	t.Cleanup(unsigned.Close)
	k.Do(http.MethodPatch, pocketBase, body{"oauth2": body{"enabled": true, "providers": []body{
		{"name": "oidc", "clientId": "client", "clientSecret": "secret", "authURL": unsigned.URL, "tokenURL": unsigned.URL},
	}}}, k.Superuser()).Expect(http.StatusOK)
	signIn := func() *testkit.Reply {
		return k.Post(pocketBase+"/auth-with-oauth2", body{"provider": "oidc", "code": "c", "codeVerifier": "v", "redirectURL": k.URL})
	}
	signIn().Refused(http.StatusForbidden, "forbidden")
	k.Restart(testkit.Env("UNSIGNED_ID_TOKENS=on"))
	signIn().Expect(http.StatusOK)
}
