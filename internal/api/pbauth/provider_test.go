package pbauth_test

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// provider is a local OAuth2 server. Each code is good once.
type provider struct {
	k      *testkit.Kit
	codes  sync.Map
	tokens sync.Map
}

func newProvider(t *testing.T, k *testkit.Kit) *provider {
	t.Helper()
	p, mux := &provider{k: k}, http.NewServeMux()
	mux.HandleFunc("POST /token", func(w http.ResponseWriter, r *http.Request) {
		id, secret, _ := r.BasicAuth()
		claims, known := p.codes.LoadAndDelete(r.FormValue("code"))
		if !known || id != "client" || secret != "secret" || r.FormValue("code_verifier") != "verifier" {
			http.Error(w, "invalid_grant", http.StatusBadRequest)
			return
		}
		token := rand.Text()
		p.tokens.Store(token, claims)
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(body{"access_token": token, "token_type": "Bearer"})
	})
	mux.HandleFunc("GET /user", func(w http.ResponseWriter, r *http.Request) {
		claims, known := p.tokens.Load(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))
		if !known {
			http.Error(w, "invalid_token", http.StatusUnauthorized)
			return
		}
		_ = json.NewEncoder(w).Encode(claims)
	})
	local := httptest.NewServer(mux)
	t.Cleanup(local.Close)

	var providers []body
	for _, name := range []string{"oidc", "oidc2", "microsoft"} {
		providers = append(providers, body{
			"name": name, "clientId": "client", "clientSecret": "secret", "pkce": true,
			"authURL": local.URL + "/auth", "tokenURL": local.URL + "/token", "userInfoURL": local.URL + "/user",
		})
	}
	setOptions(k, body{"oauth2": body{"enabled": true, "providers": providers}}).Expect(http.StatusOK)
	return p
}

// signIn also sends the createData of a client that would like to be an admin.
func (p *provider) signIn(name string, claims body, headers ...testkit.Header) *testkit.Reply {
	code := rand.Text()
	p.codes.Store(code, claims)
	return p.k.Post(users+"/auth-with-oauth2", body{
		"provider": name, "code": code, "codeVerifier": "verifier", "redirectURL": p.k.URL,
		"createData": body{"role": "admin", "phone": "+963944000111", "email": "chosen@example.org"},
	}, headers...)
}

func vouched(subject, email string) body {
	return body{"sub": subject, "name": "لينا", "email": email, "email_verified": true}
}
