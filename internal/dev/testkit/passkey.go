package testkit

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"slices"
	"testing"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
)

// Passkey is an authenticator in software, with one Ed25519 key, that always verifies its user.
type Passkey struct {
	t      testing.TB
	origin string
	id     []byte
	key    ed25519.PrivateKey
	handle string // of the account, as the options gave it
}

// NewPasskey makes one that answers as a browser at that origin would.
func NewPasskey(t testing.TB, origin string) *Passkey {
	_, key, err := ed25519.GenerateKey(nil)
	Must(t, err)
	return &Passkey{t: t, origin: origin, id: []byte(rand.Text()), key: key}
}

// Create answers a reply of /api/account/passkeys/options.
func (p *Passkey) Create(options *Reply) Body {
	p.t.Helper()
	p.handle = options.Text("data.options.user.id")
	const keyType, algorithm, curve, point = 1, 3, -1, -2 // COSE's labels
	public, err := webauthncbor.Marshal(map[int]any{keyType: 1, algorithm: -8, curve: 6, point: []byte(p.key.Public().(ed25519.PublicKey))})
	Must(p.t, err)

	data := slices.Concat(
		authenticatorData(options.Text("data.options.rp.id"), protocol.FlagAttestedCredentialData),
		make([]byte, 16), binary.BigEndian.AppendUint16(nil, uint16(len(p.id))), p.id, public)
	attestation, err := webauthncbor.Marshal(Body{"fmt": "none", "attStmt": Body{}, "authData": data})
	Must(p.t, err)
	return p.credential(Body{"clientDataJSON": urlBase64(p.clientData("webauthn.create", options)), "attestationObject": urlBase64(attestation)})
}

// Get answers a reply of /api/auth/passkey/options.
func (p *Passkey) Get(options *Reply) Body {
	p.t.Helper()
	client, data := p.clientData("webauthn.get", options), authenticatorData(options.Text("data.options.rpId"), 0)
	digest := sha256.Sum256(client)
	return p.credential(Body{
		"clientDataJSON": urlBase64(client), "authenticatorData": urlBase64(data), "userHandle": p.handle,
		"signature": urlBase64(ed25519.Sign(p.key, slices.Concat(data, digest[:]))),
	})
}

func (p *Passkey) clientData(ceremony string, options *Reply) []byte {
	data, err := json.Marshal(Body{"type": ceremony, "challenge": options.Text("data.options.challenge"), "origin": p.origin})
	Must(p.t, err)
	return data
}

func (p *Passkey) credential(response Body) Body {
	return Body{"id": urlBase64(p.id), "rawId": urlBase64(p.id), "type": "public-key", "response": response}
}

// authenticatorData has a counter of zero, as passkeys that sync do.
func authenticatorData(domain string, flags protocol.AuthenticatorFlags) []byte {
	digest := sha256.Sum256([]byte(domain))
	return append(digest[:], byte(flags|protocol.FlagUserPresent|protocol.FlagUserVerified), 0, 0, 0, 0)
}

func urlBase64(b []byte) string { return base64.RawURLEncoding.EncodeToString(b) }
