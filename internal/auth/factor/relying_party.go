package factor

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/miftah-auth/miftah/internal/config"
)

// ceremonyLife is how long a challenge can be answered. Its ticket enforces that.
const ceremonyLife = 5 * time.Minute

// PasskeyDomain is the domain that passkeys are bound to. It is empty where there can be none.
func PasskeyDomain(cfg *config.Config) string {
	public, err := url.Parse(cfg.PublicURL)
	if err != nil {
		return ""
	}
	domain := strings.ToLower(cmp.Or(cfg.PasskeyDomain, public.Hostname()))
	if _, err := netip.ParseAddr(domain); err == nil || protocol.ValidateRPID(domain) != nil {
		return ""
	}
	return domain
}

func relyingParty(cfg *config.Config, appName string) (*webauthn.WebAuthn, error) {
	domain := PasskeyDomain(cfg)
	public, err := url.Parse(cfg.PublicURL)
	switch {
	case domain == "" && cfg.PasskeyDomain != "":
		return nil, fmt.Errorf("MIFTAH_PASSKEY_DOMAIN: %q is not a domain such as example.com", cfg.PasskeyDomain)
	case domain == "" || err != nil:
		return nil, err
	}

	timeout := webauthn.TimeoutConfig{Timeout: ceremonyLife, TimeoutUVD: ceremonyLife}
	party := &webauthn.Config{
		RPID: domain, RPDisplayName: appName,
		RPOrigins: append([]string{public.Scheme + "://" + public.Host}, cfg.PasskeyOrigins...),
		Timeouts:  webauthn.TimeoutsConfig{Login: timeout, Registration: timeout},

		// Some password managers answer with extensions that nobody asked for. We read none.
		ExtensionsUnsolicitedOutputPolicy: protocol.UnsolicitedOutputPolicyIgnore,

		AuthenticatorSelection: protocol.AuthenticatorSelection{
			ResidentKey: protocol.ResidentKeyRequirementRequired, RequireResidentKey: new(true), UserVerification: protocol.VerificationRequired,
		},
	}
	if len(cfg.IOSApps) > 0 {
		party.RPOrigins = append(party.RPOrigins, "https://"+domain)
	}
	for _, app := range cfg.AndroidApps {
		party.RPOpaqueOrigins = append(party.RPOpaqueOrigins, "android:apk-key-hash:"+base64.RawURLEncoding.EncodeToString(app.Certificate))
	}
	w, err := webauthn.New(party)
	if err != nil {
		return nil, fmt.Errorf("MIFTAH_PASSKEY_ORIGINS: %w", err)
	}
	return w, nil
}

// holder is an account as the library sees it.
type holder struct {
	id, name, displayName string
	passkeys              []Passkey
}

func (h holder) WebAuthnID() []byte          { return []byte(h.id) }
func (h holder) WebAuthnName() string        { return h.name }
func (h holder) WebAuthnDisplayName() string { return cmp.Or(h.displayName, h.name) }

func (h holder) WebAuthnCredentials() []webauthn.Credential {
	all := make([]webauthn.Credential, len(h.passkeys))
	for i, p := range h.passkeys {
		all[i] = p.credential
	}
	return all
}
