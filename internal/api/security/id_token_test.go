package security_test

import (
	"crypto/elliptic"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"math/big"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const idTokenPath = "/api/auth/id-token"

// native is a world with the three providers.
type native struct {
	*world
	*testkit.Issuer
}

func startNative(t *testing.T, env ...string) native {
	t.Helper()
	issuer := testkit.NewIssuer(t)
	return native{start(t, append(issuer.Settings(), env...)...), issuer}
}

func (n native) signIn(provider string, claims body, headers ...testkit.Header) *testkit.Reply {
	return n.Post(idTokenPath, n.Body(provider, n.Now(), claims), headers...)
}

func TestAnIDTokenAnswersAsAMobileLogin(t *testing.T) {
	n := startNative(t, "APIS=v1")
	const reply = `{"status": "success", "message": "<text>", "data": {"id": "<uuid>", "full_name": "لينا", "user_type": "client", "email": "lina@gmail.com",
		"phone": null, "phone_code": null, "avatar": null, "is_active": true, "locale": "en", "is_notify": false, "token": "<jwt>", "is_new": %t}}`
	claims := testkit.Vouched("lina", "Lina@gmail.com")
	req := n.Body("google", n.Now(), claims)
	req["locale"], req["device_token"], req["type"] = "en", "a-push-token", "android"
	id := n.Post(idTokenPath, req).Is(ok, fmt.Sprintf(reply, true)).Text("data.id")
	doors.Equal(t, "its device", n.Count("sessions JOIN devices ON devices.id = device WHERE api = 'mobile' AND _factors = 'oauth'"), 1)

	claims["nonce"] = fmt.Sprintf("%x", sha256.Sum256([]byte(testkit.Nonce)))
	doors.Equal(t, "the account", n.signIn("google", claims).Is(ok, fmt.Sprintf(reply, false)).Text("data.id"), id)
	apple := n.Post(idTokenPath, doors.With(n.Body("apple", n.Now(), body{"sub": "lina"}), "full_name", "Omar"))
	doors.Equal(t, "another provider's subject", []any{apple.Value("data.is_new"), apple.Value("data.full_name")}, []any{true, "Omar"})
	doors.Equal(t, "messages", n.Count("outbox"), 0)
}

func TestAnIDTokenThatProvesNothingSaysWhy(t *testing.T) {
	n := startNative(t)
	at := func(d time.Duration) int64 { return n.Now().Add(d).Unix() }
	google := func(claims body) body { return n.Body("google", n.Now(), claims) }
	parts := strings.Split(google(nil)["id_token"].(string), ".")
	stranger := testkit.NewIssuer(t).Body("telegram", n.Now(), nil)["id_token"].(string)
	own := n.Body("telegram", n.Now(), nil)
	for says, requests := range map[string][]body{
		"not issued": {
			google(body{"iss": "https://accounts.google.com"}), google(body{"sub": nil}), google(body{"nbf": at(time.Hour)}),
			doors.With(google(nil), "provider", "apple"), doors.With(google(nil), "id_token", "junk"),
			doors.With(google(nil), "id_token", "eyJhbGciOiJub25lIn0."+parts[1]+"."),
			doors.With(own, "id_token", strings.Join(strings.Split(own["id_token"].(string), ".")[:2], ".")+stranger[strings.LastIndex(stranger, "."):]),
		},
		"client id": {google(body{"aud": "someone-elses"}), google(body{"aud": nil})},
		"expired":   {google(body{"exp": at(-time.Second)}), google(body{"exp": nil}), n.Body("telegram", n.Now(), body{"nonce": nil, "iat": at(-11 * time.Minute)})},
		"nonce":     {google(body{"nonce": "another"}), google(body{"nonce": nil}), doors.With(own, "nonce", nil)},
	} {
		for i, req := range requests {
			if got := n.Post(idTokenPath, req).Refused(unknown, "invalid_credentials").Text("message"); !strings.Contains(got, says) {
				t.Errorf("%s, case %d: %s", says, i, got)
			}
		}
	}
	n.Post(idTokenPath, doors.With(google(body{"nonce": nil}), "nonce", "")).Refused(invalid, "validation_failed")
	n.Post(idTokenPath, doors.With(own, "provider", "facebook")).Refused(invalid, "validation_failed")
	doors.Equal(t, "accounts", n.Count("users"), 0)

	n.Post(idTokenPath, doors.With(n.Body("telegram", n.Now(), body{"nonce": nil}), "nonce", nil)).Expect(ok)
	n.Restart(testkit.Env("TELEGRAM_CLIENT_IDS="))
	doors.Equal(t, "it names the setting", strings.Contains(n.Post(idTokenPath, own).Expect(invalid).Text("message"), "MIFTAH_TELEGRAM_CLIENT_IDS"), true)
}

func TestAnIDTokenWorksOnceHoweverItIsSpelled(t *testing.T) {
	n := startNative(t)
	req := n.Body("telegram", n.Now(), body{"exp": n.Now().Add(48 * time.Hour).Unix()})
	token := req["id_token"].(string)
	dot := strings.LastIndex(token, ".") + 1
	signature, err := base64.RawURLEncoding.DecodeString(token[dot:])
	testkit.Must(t, err)
	new(big.Int).Sub(elliptic.P256().Params().N, new(big.Int).SetBytes(signature[32:])).FillBytes(signature[32:])
	spellings := []string{token, token[:dot] + base64.RawURLEncoding.EncodeToString(signature), token[:len(token)-1] + string(token[len(token)-1]+1)}

	n.onceInFifty(func(i int) doors.Call {
		return doors.Call{Path: idTokenPath, Body: doors.With(req, "id_token", spellings[i%3])}
	})
	n.Advance(47 * time.Hour)
	testkit.Must(t, n.Server.Sweep())
	n.Restart()
	for _, spelling := range spellings {
		says := n.Post(idTokenPath, doors.With(req, "id_token", spelling)).Expect(unknown).Text("message")
		doors.Equal(t, says, strings.Contains(says, "used already"), true)
	}
}

func TestOnlyAnEmailThatTheProviderHostsOpensItsAccount(t *testing.T) {
	n := startNative(t)
	id := n.owner(email).ID
	for i, c := range []struct {
		provider string
		claims   body
		opens    bool
	}{
		{"google", body{"email_verified": true}, false},
		{"google", body{"email_verified": false, "hd": "example.org"}, false},
		{"apple", body{"email_verified": "false"}, false},
		{"telegram", body{"email_verified": true}, false},
		{"google", body{"email_verified": true, "hd": "example.org"}, true},
		{"apple", body{"email_verified": "true"}, true},
	} {
		c.claims["email"], c.claims["sub"] = email, fmt.Sprint(i)
		doors.Equal(t, fmt.Sprint(c), n.signIn(c.provider, c.claims).Text("data.id") == id, c.opens)
	}

	other := n.owner(otherEmail)
	n.Restart(testkit.Env("LINK_BY_EMAIL=off"))
	n.signIn("apple", testkit.Vouched("other", otherEmail)).Refused(invalid, "validation_failed")
	doors.Equal(t, "linked when signed in", n.signIn("apple", testkit.Vouched("other", otherEmail), other.Auth()).Text("data.id"), other.ID)
}

func TestAnIDTokenSharesItsLinkWithPocketBasesOAuth2(t *testing.T) {
	n := startNative(t)
	provider := n.OAuth2()
	users, err := n.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	users.OAuth2.Providers[0].Name = "google"
	testkit.Must(t, n.Server.Save(users))
	id := provider.SignIn("google", body{"sub": "lina"}).Text("record.id")
	doors.Equal(t, "the account", n.signIn("google", body{"sub": "lina"}).Text("data.id"), id)
}

func TestAnIDTokenMeetsTwoStepAndNeverOpensAnAdmin(t *testing.T) {
	n := startNative(t)
	me := n.owner(email)
	app := doors.StartApp(t, n.Kit, me.Auth())
	codes := doors.RecoveryCodes(t, n.Post("/api/account/totp/confirm", body{"code": app.At(0)}, me.Auth()))
	req := n.Body("apple", n.Now(), testkit.Vouched("me", email))
	n.Post(idTokenPath, doors.With(req, "mfa_code", "000000")).Expect(invalid) // which does not spend it
	waiting := demanded(n.Post(idTokenPath, req))
	n.Post(idTokenPath, req).Expect(unknown)
	doors.Equal(t, "links before the second step", n.Count("_externalAuths"), 0)
	doors.Equal(t, "the account", n.finish(waiting, codes[0]).Text("data.id"), me.ID)

	admin := n.superAdmin(otherEmail)
	n.signIn("apple", body{"sub": "boss"}, admin.Auth()).Refused(refused, "forbidden")
	doors.Equal(t, "an admin's email", n.signIn("apple", testkit.Vouched("boss", otherEmail), testkit.AsAdmin).Text("data.user_type"), "client")
	n.Edit(me.ID, body{"role": "admin"})
	n.Post(idTokenPath, doors.With(n.Body("apple", n.Now(), body{"sub": "me"}), "mfa_code", codes[1])).Refused(refused, "forbidden")
}

func TestAProvidersKeysAreCachedFollowedAndFetchedWithinABound(t *testing.T) {
	n := startNative(t)
	n.Down.Store(true)
	req := n.Body("google", n.Now(), nil)
	doors.Equal(t, "Retry-After", n.Post(idTokenPath, req).Refused(http.StatusServiceUnavailable, "provider_unavailable").Header.Get("Retry-After"), "30")
	n.Down.Store(false)
	n.Post(idTokenPath, req).Expect(ok)
	n.signIn("google", nil).Expect(ok)
	doors.Equal(t, "fetches", n.Fetches.Load(), 2)

	n.KeyID.Store("second")
	n.signIn("google", nil).Expect(ok)
	withdrawn := n.Body("google", n.Now().Add(time.Hour), nil)
	n.KeyID.Store("third")
	n.Advance(time.Hour)
	before := n.Fetches.Load()
	for range 30 {
		n.Post(idTokenPath, withdrawn).Expect(unknown)
	}
	doors.Equal(t, "fetches for an unknown key", n.Fetches.Load()-before, 10)

	n.Down.Store(true)
	n.Advance(23 * time.Hour)
	n.signIn("google", nil).Expect(ok)
	n.Advance(time.Hour)
	n.signIn("google", nil).Expect(http.StatusServiceUnavailable)
}
