package security_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"math/big"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/descope/virtualwebauthn"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAPasskeyAloneIsOneMoreWayInWhichAResetRemoves(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	key := doors.NewPasskey(t, w.Client)
	doors.Equal(t, "recovery codes", key.Add(me.Auth(), false).Value("data.recovery_codes"), nil)
	w.told("factor_added to " + phone)

	in := key.SignIn()
	doors.Equal(t, "the account", w.Get("/api/profile", bearerOf(in)).Text("data.id"), me.ID)
	w.Get("/api/account/factors", me.Auth()).Is(ok, `{"status": "success", "message": "", "data": {"two_step": false, "totp": false, "recovery_codes_left": 0,
		"passkeys": [{"id": "`+key.ID+`", "name": "هاتفي", "two_step": false, "created_at": "<time>", "last_used_at": "<time>"}]}}`)
	w.login(phone, testkit.Password).Expect(ok)

	w.reset(phone, newPassword)
	key.SignIn().Refused(unknown, "invalid_credentials")
}

func TestAPasskeyWithTwoStepCountsAsBothSteps(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	key := doors.NewPasskey(t, w.Client)
	codes := doors.RecoveryCodes(t, key.Add(me.Auth(), true))
	w.finish(demanded(w.login(phone, testkit.Password)), codes[0]).Expect(ok)

	w.reset(phone, newPassword)
	auth := bearerOf(key.SignIn())
	w.goStale()
	w.del("/api/account/passkeys/"+key.ID, auth).Refused(refused, "reauth_required")
	w.Post("/api/account/reauth", key.Assertion(), auth).Expect(ok)
	w.del("/api/account/passkeys/"+key.ID, auth).Expect(ok)
	w.hasFactors(auth, false, false, 0)
}

func TestOnlyAGenuineVerifiedAssertionSignsIn(t *testing.T) {
	w := start(t)
	me, other := w.owner(phone), w.owner(otherPhone)
	key := doors.NewPasskey(t, w.Client)
	key.Credential.Counter = 5
	key.Add(me.Auth(), false)

	for name, spoil := range map[string]func(p *doors.Passkey){
		"no user verification":  func(p *doors.Passkey) { p.Authenticator.Options.UserNotVerified = true },
		"a phishing site":       func(p *doors.Passkey) { p.Site.Origin = "https://auth.example.net" },
		"another key":           func(p *doors.Passkey) { p.Credential.Key = doors.NewPasskey(t, w.Client).Credential.Key },
		"another's user handle": func(p *doors.Passkey) { p.Authenticator.Options.UserHandle = []byte(other.ID) },
		"a counter that fell":   func(p *doors.Passkey) { p.Credential.Counter = 3 },
	} {
		spoiled := *key
		spoiled.Credential.Counter++
		spoil(&spoiled)
		doors.Equal(t, name, spoiled.SignIn().Status, unknown)
	}
	key.Credential.Counter++
	late := key.Assertion()
	w.Advance(5 * time.Minute)
	w.Post("/api/auth/passkey/verify", late).Expect(unknown)
	w.Post("/api/auth/passkey/verify", body{"credential": body{"id": "x"}}).Refused(invalid, "validation_failed")

	// iCloud starts to sync it, and a password manager adds an extension unasked.
	key.Authenticator.Options.BackupEligible, key.Authenticator.Options.BackupState = true, true
	var answer body
	testkit.Must(t, json.Unmarshal(key.Assertion()["credential"].(json.RawMessage), &answer))
	answer["clientExtensionResults"] = body{"credProps": body{"rk": true}}
	w.Post("/api/auth/passkey/verify", body{"credential": answer}).Expect(ok)

	key.Credential.Counter++
	w.Edit(me.ID, body{"is_banned": true})
	key.SignIn().Refused(refused, "account_banned")
}

// About one key in 128 is like these two.
func TestAPasskeyWhoseCoordinateStartsWithAZeroWorks(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	for scalar, zeroAt := range map[int64]int{379: 1, 43: 33} { // the first byte of x, and of y
		private, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), big.NewInt(scalar).FillBytes(make([]byte, 32)))
		testkit.Must(t, err)
		point, err := private.PublicKey.Bytes()
		testkit.Must(t, err)
		doors.Equal(t, "the coordinate's first byte", point[zeroAt], 0)
		encoded, err := x509.MarshalPKCS8PrivateKey(private)
		testkit.Must(t, err)

		key := doors.NewPasskey(t, w.Client)
		key.Credential = virtualwebauthn.NewCredentialWithImportedKey(virtualwebauthn.KeyTypeEC2, encoded)
		key.Add(me.Auth(), false)
		key.SignIn().Expect(ok)
	}
}

func TestAPasskeyBelongsToOneAccount(t *testing.T) {
	w := start(t)
	me, other := w.owner(phone), w.owner(otherPhone)
	key := doors.NewPasskey(t, w.Client)
	w.Post("/api/account/passkeys", body{"credential": key.Attestation(me.Auth())}, other.Auth()).Expect(invalid)
	key.Add(me.Auth(), false)

	w.del("/api/account/passkeys/"+key.ID, other.Auth()).Refused(http.StatusNotFound, "not_found")
	w.Post("/api/account/reauth", key.Assertion(), other.Auth()).Expect(invalid)
	copied := *key
	w.Post("/api/account/passkeys", body{"credential": copied.Attestation(other.Auth())}, other.Auth()).Expect(invalid)
	doors.Equal(t, "the account", key.SignIn().Expect(ok).Text("data.id"), me.ID)

	w.Edit(me.ID, body{"deleted_at": w.Now()})
	w.Edit(me.ID, body{"deleted_at": ""})
	key.SignIn().Expect(unknown)
}

func TestPasskeysOfAppsAndOtherOrigins(t *testing.T) {
	fingerprint := strings.Repeat("AB:", 31) + "AB"
	w := start(t, "PASSKEY_ORIGINS=https://shop.auth.example.com", "PASSKEY_ANDROID_APPS=com.example.shop="+fingerprint, "PASSKEY_IOS_APPS=TEAM.com.example.shop", "APIS=v1")
	doors.Equal(t, "Android's file", strings.TrimSpace(w.Get("/.well-known/assetlinks.json").Expect(ok).Body),
		`[{"relation":["delegate_permission/common.handle_all_urls","delegate_permission/common.get_login_creds"],`+
			`"target":{"namespace":"android_app","package_name":"com.example.shop","sha256_cert_fingerprints":["`+fingerprint+`"]}}]`)
	doors.Equal(t, "Apple's file", w.Get("/.well-known/apple-app-site-association").Expect(ok).Text("webcredentials.apps.0"), "TEAM.com.example.shop")

	key := doors.NewPasskey(t, w.Client)
	key.Site.Origin = "android:apk-key-hash:" + base64.RawURLEncoding.EncodeToString([]byte(strings.Repeat("\xab", 32)))
	key.Add(w.owner(phone).Auth(), false)
	key.Site.Origin = "https://shop.auth.example.com"
	auth := bearerOf(key.SignIn())
	w.Advance(24 * time.Hour) // without the mobile API, nothing would renew a JWT
	w.Get("/api/v1/auth/status", auth).Expect(ok)
}

func TestWithoutAPublicDomainPasskeysSayWhatTheyNeed(t *testing.T) {
	w := start(t, "PUBLIC_URL=http://127.0.0.1:8090")
	reply := w.Post("/api/auth/passkey/options", nil).Refused(http.StatusNotFound, "not_found")
	doors.Equal(t, reply.Body+" names the setting", strings.Contains(reply.Body, "MIFTAH_PUBLIC_URL"), true)
	w.Get("/.well-known/assetlinks.json").Expect(http.StatusNotFound)
}
