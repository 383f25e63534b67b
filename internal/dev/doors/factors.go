package doors

import (
	"encoding/json"
	"net/http"
	"testing"
	"time"

	"github.com/descope/virtualwebauthn"
	"github.com/pquerna/otp/totp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// App is an authenticator app, with the recovery codes that came with it.
type App struct {
	Secret   string
	Recovery []string

	t testing.TB
	k *testkit.Kit
}

// StartApp scans a new secret, which is not confirmed yet.
func StartApp(t testing.TB, k *testkit.Kit, auth testkit.Header) *App {
	t.Helper()
	return &App{Secret: k.For(t).Post("/api/account/totp", nil, auth).Expect(http.StatusOK).Text("data.secret"), t: t, k: k}
}

// EnrolApp switches two-step on for a fresh session's account.
func EnrolApp(t testing.TB, k *testkit.Kit, auth testkit.Header) *App {
	t.Helper()
	a := StartApp(t, k, auth)
	a.Recovery = RecoveryCodes(t, k.For(t).Post("/api/account/totp/confirm", testkit.Body{"code": a.At(0)}, auth))
	return a
}

// RecoveryCodes reads a reply's ten.
func RecoveryCodes(t testing.TB, reply *testkit.Reply) []string {
	t.Helper()
	var body struct {
		Data struct {
			Codes []string `json:"recovery_codes"`
		}
	}
	testkit.Must(t, json.Unmarshal([]byte(reply.Expect(http.StatusOK).Body), &body))
	Equal(t, "recovery codes", len(body.Data.Codes), 10)
	return body.Data.Codes
}

// At is the code of a phone whose clock is off by d.
func (a *App) At(d time.Duration) string {
	code, err := totp.GenerateCode(a.Secret, a.k.Now().Add(d))
	testkit.Must(a.t, err)
	return code
}

// Next waits, on the server's clock, for a code that has not been shown.
func (a *App) Next() string {
	a.k.Advance(30 * time.Second)
	return a.At(0)
}

// PasskeyURL is the MIFTAH_PUBLIC_URL that a Passkey is made for.
const PasskeyURL = "https://auth.example.com"

// Passkey is one on a virtual authenticator.
type Passkey struct {
	ID            string // the server's
	Site          virtualwebauthn.RelyingParty
	Authenticator virtualwebauthn.Authenticator
	Credential    virtualwebauthn.Credential

	t testing.TB
	c *testkit.Client
}

// NewPasskey makes one that no server knows yet.
func NewPasskey(t testing.TB, c *testkit.Client) *Passkey {
	return &Passkey{
		Site:          virtualwebauthn.RelyingParty{ID: "auth.example.com", Origin: PasskeyURL},
		Authenticator: virtualwebauthn.NewAuthenticator(), Credential: virtualwebauthn.NewCredential(virtualwebauthn.KeyTypeEC2), t: t, c: c,
	}
}

func (p *Passkey) optionsIn(reply *testkit.Reply) string {
	p.t.Helper()
	options, err := json.Marshal(reply.Expect(http.StatusOK).Value("data.options"))
	testkit.Must(p.t, err)
	return string(options)
}

// Attestation answers new options for making it.
func (p *Passkey) Attestation(auth testkit.Header) json.RawMessage {
	p.t.Helper()
	return p.Create(p.c.Post("/api/account/passkeys/options", nil, auth))
}

// Create answers a reply with such options.
func (p *Passkey) Create(reply *testkit.Reply) json.RawMessage {
	p.t.Helper()
	options, err := virtualwebauthn.ParseAttestationOptions(p.optionsIn(reply))
	testkit.Must(p.t, err)
	p.Authenticator.Options.UserHandle = []byte(options.UserID)
	return json.RawMessage(virtualwebauthn.CreateAttestationResponse(p.Site, p.Authenticator, p.Credential, *options))
}

// Add gives it to a fresh session's account.
func (p *Passkey) Add(auth testkit.Header, twoStep bool) *testkit.Reply {
	p.t.Helper()
	reply := p.c.Post("/api/account/passkeys", testkit.Body{"credential": p.Attestation(auth), "name": "هاتفي", "two_step": twoStep}, auth)
	p.ID = reply.Expect(http.StatusOK).Text("data.id")
	return reply
}

// Assertion answers a new challenge, as the body of a sign-in or a reauth.
func (p *Passkey) Assertion() testkit.Body {
	p.t.Helper()
	return testkit.Body{"credential": p.Get(p.c.Post("/api/auth/passkey/options", nil))}
}

// Get answers a reply with a challenge.
func (p *Passkey) Get(reply *testkit.Reply) json.RawMessage {
	p.t.Helper()
	options, err := virtualwebauthn.ParseAssertionOptions(p.optionsIn(reply))
	testkit.Must(p.t, err)
	return json.RawMessage(virtualwebauthn.CreateAssertionResponse(p.Site, p.Authenticator, p.Credential, *options))
}

// SignIn tries it.
func (p *Passkey) SignIn() *testkit.Reply {
	p.t.Helper()
	return p.c.Post("/api/auth/passkey/verify", p.Assertion())
}
