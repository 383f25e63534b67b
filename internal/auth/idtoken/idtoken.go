// Package idtoken checks the ID tokens that Google's, Apple's and Telegram's
// native SDKs give an app, and says what each is worth as proof.
package idtoken

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/config"
)

// freshFor is how old a token may be that has no nonce to tie it to this sign-in.
const freshFor = 10 * time.Minute

// Assertion is what a provider has said of someone, in a token that is genuine.
type Assertion struct {
	Provider string
	Subject  string
	Name     string
	Email    string // empty unless the provider knows that it is theirs today
	Phone    string // in stored form, and likewise

	// ID is the same for every spelling of the token, and of its signature.
	ID        string
	ExpiresAt time.Time
}

// Verifier checks tokens.
type Verifier struct {
	providers map[string]*provider
	now       func() time.Time
}

// New builds one. It calls no provider until a token comes.
func New(cfg *config.Config, now func() time.Time) *Verifier {
	return &Verifier{providers(cfg, now), now}
}

// Refused is the fault for a token that proves nothing.
func Refused(reason string) error {
	return &fault.Error{Code: fault.InvalidCredentials, Reason: reason}
}

// Verify checks a token, and the nonce that the app gave the provider. It may call the provider for its keys.
func (v *Verifier) Verify(ctx context.Context, name, raw, nonce string) (Assertion, error) {
	p := v.providers[name]
	switch {
	case p == nil:
		return Assertion{}, fault.Invalid(fault.Field{Name: "provider", Rule: "not_set_up", Param: strings.ToUpper(name)})
	case nonce == "" && !p.nonceOptional:
		return Assertion{}, fault.Broke("nonce", "required")
	}
	token, err := v.genuine(ctx, p, raw)
	if err != nil {
		return Assertion{}, err
	}
	switch hashed := digest([]byte(nonce)); {
	case !slices.ContainsFunc(token.Audience, func(id string) bool { return slices.Contains(p.clientIDs, id) }):
		return Assertion{}, Refused("audience")
	case token.Nonce == "" && p.nonceOptional:
		if v.now().Sub(token.IssuedAt).Abs() > freshFor {
			return Assertion{}, Refused("expired")
		}
	case nonce == "" || token.Nonce != nonce && !strings.EqualFold(token.Nonce, hashed):
		return Assertion{}, Refused("nonce")
	}

	var (
		payload json.RawMessage
		c       claims
	)
	if errors.Join(token.Claims(&payload), token.Claims(&c)) != nil || token.Subject == "" {
		return Assertion{}, Refused("id_token")
	}
	a := Assertion{Provider: name, Subject: token.Subject, Name: c.Name, ID: digest(payload), ExpiresAt: token.Expiry}
	a.Email, a.Phone = p.vouches(c)
	return a, nil
}

// genuine checks the signature, the issuer and the times.
func (v *Verifier) genuine(ctx context.Context, p *provider, raw string) (*oidc.IDToken, error) {
	signed, err := jose.ParseSignedCompact(raw, []jose.SignatureAlgorithm{jose.RS256, jose.ES256})
	if err != nil {
		return nil, Refused("id_token")
	}
	keys, err := p.keys.find(ctx, signed.Signatures[0].Header.KeyID)
	if err != nil {
		return nil, err
	}
	token, err := oidc.NewVerifier(p.issuer, &oidc.StaticKeySet{PublicKeys: keys}, &oidc.Config{
		SupportedSigningAlgs: []string{oidc.RS256, oidc.ES256}, Now: v.now,
		SkipClientIDCheck: true, // it takes only one
	}).Verify(ctx, raw)
	if _, expired := errors.AsType[*oidc.TokenExpiredError](err); expired {
		return nil, Refused("expired")
	}
	if err != nil {
		return nil, Refused("id_token")
	}
	return token, nil
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}
