package testkit

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
)

// Provider is a local OAuth2 server. Each code is good once.
type Provider struct {
	k      *Kit
	codes  sync.Map
	tokens sync.Map
}

// OAuth2 starts a provider, and switches it on for users as oidc, oidc2 and microsoft.
func (k *Kit) OAuth2() *Provider {
	k.t.Helper()
	p, mux := &Provider{k: k}, http.NewServeMux()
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
		_ = json.NewEncoder(w).Encode(Body{"access_token": token, "token_type": "Bearer"})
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
	k.t.Cleanup(local.Close)

	var providers []Body
	for _, name := range []string{"oidc", "oidc2", "microsoft"} {
		providers = append(providers, Body{
			"name": name, "clientId": "client", "clientSecret": "secret", "pkce": true,
			"authURL": local.URL + "/auth", "tokenURL": local.URL + "/token", "userInfoURL": local.URL + "/user",
		})
	}
	k.Do(http.MethodPatch, "/api/collections/users", Body{"oauth2": Body{"enabled": true, "providers": providers}}, k.Superuser()).Expect(http.StatusOK)
	return p
}

// SignIn also sends the createData of a client that would like to be an admin.
func (p *Provider) SignIn(name string, claims Body, headers ...Header) *Reply {
	code := rand.Text()
	p.codes.Store(code, claims)
	return p.k.Post("/api/collections/users/auth-with-oauth2", Body{
		"provider": name, "code": code, "codeVerifier": "verifier", "redirectURL": p.k.URL,
		"createData": Body{"role": "admin", "phone": "+963944000111", "email": "chosen@example.org"},
	}, headers...)
}

// Vouched is what a provider says of someone whose address it has verified.
func Vouched(subject, email string) Body {
	return Body{"sub": subject, "name": "لينا", "email": email, "email_verified": true}
}
