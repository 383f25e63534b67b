package testkit

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
)

// The client id and the nonce of an Issuer's tokens, unless a test says otherwise.
const (
	ClientID = "7001002003"
	Nonce    = "a-nonce"
)

// issuerKey is made once, since that takes longer than most tests.
var issuerKey = sync.OnceValues(func() (*rsa.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) })

// Issuer is a local Google, Apple and Telegram. The first two sign with RS256, and the last with ES256.
type Issuer struct {
	KeyID   atomic.Value // a string, to change for a rotation
	Down    atomic.Bool
	Fetches atomic.Int64

	t    testing.TB
	url  string
	keys map[string]issuing
}

type issuing struct {
	path            string
	method          jwt.SigningMethod
	private, public any
}

// NewIssuer starts one, which stops with the test.
func NewIssuer(t testing.TB) *Issuer {
	t.Helper()
	rs, err := issuerKey()
	Must(t, err)
	es, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Must(t, err)
	i := &Issuer{t: t, keys: map[string]issuing{
		"google":   {"/oauth2/v3/certs", jwt.SigningMethodRS256, rs, rs.Public()},
		"apple":    {"/auth/keys", jwt.SigningMethodRS256, rs, rs.Public()},
		"telegram": {"/.well-known/jwks.json", jwt.SigningMethodES256, es, es.Public()},
	}}
	i.KeyID.Store("first")

	mux := http.NewServeMux()
	for name, key := range i.keys {
		mux.HandleFunc("GET /"+name+key.path, func(w http.ResponseWriter, _ *http.Request) {
			if i.Fetches.Add(1); i.Down.Load() {
				http.Error(w, "down", http.StatusBadGateway)
				return
			}
			_ = json.NewEncoder(w).Encode(Body{"keys": []any{
				Body{"kty": "EC", "crv": "secp256k1", "kid": "of another curve", "x": "AA", "y": "AA"},
				jose.JSONWebKey{Key: key.public, KeyID: i.KeyID.Load().(string), Use: "sig"},
			}})
		})
	}
	local := httptest.NewServer(mux)
	t.Cleanup(local.Close)
	i.url = local.URL
	return i
}

// Settings point a server at the issuer.
func (i *Issuer) Settings() []string {
	return []string{
		"GOOGLE_ISSUER=" + i.url + "/google", "GOOGLE_CLIENT_IDS=another-app, " + ClientID,
		"APPLE_ISSUER=" + i.url + "/apple", "APPLE_CLIENT_IDS=" + ClientID,
		"TELEGRAM_ISSUER=" + i.url + "/telegram", "TELEGRAM_CLIENT_IDS=" + ClientID,
	}
}

// Body is a request for /api/auth/id-token, whose token lives an hour. A nil claim is left out.
func (i *Issuer) Body(provider string, now time.Time, claims Body) Body {
	i.t.Helper()
	all := jwt.MapClaims{
		"iss": i.url + "/" + provider, "aud": ClientID, "sub": "subject", "nonce": Nonce,
		"iat": now.Unix(), "exp": now.Add(time.Hour).Unix(), "jti": rand.Text(),
	}
	maps.Copy(all, claims)
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == nil })
	token := jwt.NewWithClaims(i.keys[provider].method, all)
	token.Header["kid"] = i.KeyID.Load()
	signed, err := token.SignedString(i.keys[provider].private)
	Must(i.t, err)
	return Body{"provider": provider, "id_token": signed, "nonce": Nonce}
}
