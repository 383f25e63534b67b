package services_test

import (
	"bytes"
	"crypto/x509"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"

	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	day          = 24 * time.Hour
	sharedSecret = "shared-with-other-services"
)

func published(t *testing.T, k *testkit.Kit) (set jose.JSONWebKeySet) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(k.Get("/.well-known/jwks.json").Expect(http.StatusOK).Body), &set))
	for _, key := range set.Keys {
		doors.Equal(t, "it is public", key.IsPublic(), true)
	}
	return set
}

// claimsOf verifies a token as a service with this set of keys would. It gives nil if the set lacks the key.
func claimsOf(t *testing.T, set jose.JSONWebKeySet, token string) (claims jwt.MapClaims) {
	t.Helper()
	signed, err := jose.ParseSignedCompact(token, []jose.SignatureAlgorithm{jose.ES256})
	testkit.Must(t, err)
	payload, err := signed.Verify(set)
	if !errors.Is(err, jose.ErrJWKSKidNotFound) {
		testkit.Must(t, errors.Join(err, json.Unmarshal(payload, &claims)))
	}
	return claims
}

func works(k *testkit.Kit, token string) bool {
	return k.Get(checkPath, testkit.Bearer(token)).Status == http.StatusOK
}

func refresh(k *testkit.Kit, token string) *testkit.Reply {
	return k.Post("/api/token/refresh", nil, testkit.Bearer(token))
}

func rotate(t *testing.T, k *testkit.Kit, revoke bool) {
	t.Helper()
	_, err := k.Server.Core.Sessions.RotateKeys(t.Context(), revoke)
	testkit.Must(t, err)
}

func sign(t *testing.T, claims jwt.MapClaims, kid string, key []byte) string {
	t.Helper()
	token := jwt.NewWithClaims(jwt.SigningMethodHS256, claims)
	token.Header["kid"] = kid
	signed, err := token.SignedString(key)
	testkit.Must(t, err)
	return signed
}

func TestARefreshKeepsHowAndWhenTheHolderProvedThemselves(t *testing.T) {
	t.Parallel()
	k := start(t, "JWT_ALG=ES256")
	set := published(t, k) // before any token is signed
	a, began := k.SignUp(lina), float64(k.Now().Unix())
	first := claimsOf(t, set, a.Token)
	doors.Equal(t, "claims", first, jwt.MapClaims{
		"iss": "miftah", "sub": a.ID, "iat": began, "exp": began + 3600, "amr": []any{"sms"}, "auth_time": began, "sid": first["sid"], "jti": first["jti"],
	})

	k.Advance(day)
	next := refresh(k, a.Token).Text("data.token")
	doors.Equal(t, "a retry's token", refresh(k, a.Token).Text("data.token"), next)
	extended := k.Post("/api/collections/users/auth-refresh", nil, testkit.Bearer(next)).Text("token")
	for _, token := range []string{next, extended} {
		c := claimsOf(t, set, token)
		doors.Equal(t, "claims", []any{c["amr"], c["auth_time"], c["iat"]}, []any{[]any{"sms"}, began, began + day.Seconds()})
	}

	k.Post("/api/account/reauth", body{"password": testkit.Password}, testkit.Bearer(next)).Expect(http.StatusOK)
	doors.Equal[any](t, "after a reauth", claimsOf(t, set, refresh(k, next).Text("data.token"))["auth_time"], began+day.Seconds())
}

func TestAnOldKeyStaysWhileItsTokensCanLive(t *testing.T) {
	t.Parallel()
	k := start(t, "JWT_ALG=ES256")
	old, cached := k.SignUp(lina), published(t, k)
	rotate(t, k, false)
	fresh := k.SignUp(omar)
	doors.Equal(t, "the key that signs has changed", published(t, k).Keys[0].KeyID, cached.Keys[1].KeyID)
	doors.Equal(t, "a service knew it already", claimsOf(t, cached, fresh.Token) != nil, true)
	doors.Equal(t, "both work", works(k, old.Token) && works(k, fresh.Token), true)

	k.Advance(14*day - time.Second)
	doors.Equal(t, "the old key is published", claimsOf(t, published(t, k), old.Token) != nil, true)
	renewed := refresh(k, old.Token).Expect(http.StatusOK).Text("data.token")
	k.Advance(time.Second)
	doors.Equal(t, "the old key has gone", claimsOf(t, published(t, k), old.Token) == nil, true)
	doors.Equal(t, "its successor works", works(k, renewed), true)

	long := k.Post("/api/collections/users/impersonate/"+old.ID, body{"duration": 40 * day.Seconds()}, k.Superuser()).Text("token")
	rotate(t, k, false)
	k.Advance(39 * day)
	doors.Equal(t, "a token with a long life works", works(k, long), true)
	doors.Equal(t, "stored keys", k.Count("_signing_keys"), 3)
}

func TestRevokingEndsEveryJWTAtOnceAndNoOtherToken(t *testing.T) {
	t.Parallel()
	k := start(t)
	shared, opaque := k.SignUp(lina), k.Create(user.User{Username: "opaque"})
	_, err := k.Server.Core.Sessions.RotateKeys(t.Context(), true)
	doors.Equal(t, "under HS256", err, session.ErrNoKeys)

	k.Restart(testkit.Env("JWT_ALG=ES256"))
	signed, before := k.SignUp(omar), published(t, k)
	doors.Equal(t, "they work, and are cached", works(k, shared.Token) && works(k, signed.Token), true)
	rotate(t, k, true)
	for _, token := range []string{shared.Token, signed.Token} {
		doors.Equal(t, "a revoked token works", works(k, token), false)
		refresh(k, token).Expect(http.StatusUnauthorized)
	}
	doors.Equal(t, "sessions", k.Count("sessions"), 1)
	for _, key := range published(t, k).Keys {
		doors.Equal(t, "earlier keys", len(before.Key(key.KeyID)), 0)
	}
	doors.Equal(t, "an opaque and a new one work", works(k, opaque.Token) && works(k, k.SignUp("+963933000001").Token), true)
}

func TestTokensLiveOutTheirTimeAcrossASwitchEitherWay(t *testing.T) {
	t.Parallel()
	k := start(t, "JWT_SECRET="+sharedSecret)
	doors.Equal(t, "keys of HS256", k.Get("/.well-known/jwks.json").Body, `{"keys":[]}`)
	a := k.SignUp(lina)
	k.Restart(testkit.Env("JWT_ALG=ES256"))
	doors.Equal(t, "an HS256 token works", works(k, a.Token), true)
	k.Advance(14*day - time.Second)
	token := refresh(k, a.Token).Text("data.token")

	k.Advance(time.Second)
	doors.Equal(t, "the shared secret still signs", works(k, sign(t, claimsOf(t, published(t, k), token), "", []byte(sharedSecret))), false)

	k.Restart(testkit.Env("JWT_ALG=HS256"))
	doors.Equal(t, "an ES256 token works", works(k, token) && claimsOf(t, published(t, k), token) != nil, true)
	k.Advance(14 * day)
	doors.Equal(t, "keys", len(published(t, k).Keys), 0)
}

func TestNoOtherKeyOrAlgorithmPassesForES256(t *testing.T) {
	t.Parallel()
	k := start(t, "JWT_ALG=ES256", "JWT_SECRET="+sharedSecret)
	a, set := k.SignUp(lina), published(t, k)
	claims, key := claimsOf(t, set, a.Token), set.Keys[0]
	der, err := x509.MarshalPKIXPublicKey(key.Key)
	testkit.Must(t, err)
	unsigned, err := jwt.NewWithClaims(jwt.SigningMethodNone, claims).SignedString(jwt.UnsafeAllowNoneSignatureType)
	testkit.Must(t, err)
	other := k.SignUp(omar).Token

	tokens := map[string]string{
		"the public key as a secret": sign(t, claims, key.KeyID, der),
		"a secret that never signed": sign(t, claims, key.KeyID, []byte(sharedSecret)),
		"no algorithm":               unsigned,
		"another's signature":        a.Token[:len(a.Token)-86] + other[len(other)-86:],
	}
	for _, name := range slices.Sorted(maps.Keys(tokens)) {
		doors.Equal(t, name, works(k, tokens[name]), false)
	}
}

func TestTheDatabaseAloneHoldsNoSigningKey(t *testing.T) {
	t.Parallel()
	k := start(t, "JWT_ALG=ES256", "SECRET=the-first-root-secret")
	a := k.SignUp(lina)
	signer, err := k.Server.Core.Sessions.Ring().Current(k.Server)
	testkit.Must(t, err)
	raw, err := signer.Key.Bytes()
	testkit.Must(t, err)
	stored, err := store.First(k.Server, store.Column[[]byte], "SELECT sealed FROM _signing_keys WHERE id = ?", signer.ID)
	testkit.Must(t, err)
	doors.Equal(t, "it is stored in clear", bytes.Contains(stored, raw), false)

	command := session.Service{Deps: k.Server.Core.Sessions.Deps} // one that was not given the secret
	command.Keys.Sealing[0]++
	_, err = command.RotateKeys(t.Context(), false)
	doors.Equal(t, "it refuses to rotate", err != nil && works(k, a.Token), true)

	k.Restart(testkit.Env("SECRET=the-second-root-secret"))
	doors.Equal(t, "under another secret", []bool{works(k, a.Token), works(k, k.SignUp(omar).Token)}, []bool{false, true})
	doors.Equal(t, "keys", len(published(t, k).Keys), 2)
}
