package config

import (
	"encoding/hex"
	"fmt"
	"net/url"
	"strings"
	"time"
)

// Security is the settings of fresh sessions, factors and the strict mode.
type Security struct {
	Strict bool `env:"STRICT" envDefault:"off"`

	Reauth       bool          `env:"REAUTH" envDefault:"off"`
	ReauthWindow time.Duration `env:"REAUTH_WINDOW" envDefault:"10m"`
	MFARequired  string        `env:"MFA_REQUIRED" envDefault:"off"`

	RejectProductPasswords bool     `env:"REJECT_PRODUCT_PASSWORDS" envDefault:"off"`
	ProductWords           []string `env:"PRODUCT_WORDS"`
	BreachURL              string   `env:"BREACH_URL"`

	SignInEndsBearer bool `env:"SIGN_IN_ENDS_BEARER" envDefault:"off"`
	RefreshExpired   bool `env:"REFRESH_EXPIRED" envDefault:"on"`
	UnsignedIDTokens bool `env:"UNSIGNED_ID_TOKENS" envDefault:"on"`
	LinkByEmail      bool `env:"LINK_BY_EMAIL" envDefault:"on"`
	Impersonation    bool `env:"IMPERSONATION" envDefault:"on"`

	PasskeyDomain  string       `env:"PASSKEY_DOMAIN"`
	PasskeyOrigins []string     `env:"PASSKEY_ORIGINS"`
	AndroidApps    []AndroidApp `env:"PASSKEY_ANDROID_APPS"`
	IOSApps        []string     `env:"PASSKEY_IOS_APPS"`
}

// strictDefaults is what OWASP ASVS asks at level 2.
func strictDefaults() map[string]string {
	return map[string]string{
		"REAUTH": "on", "MFA_REQUIRED": "all",
		"MOBILE_PASSWORD_MAX": "64", "REJECT_COMMON_PASSWORDS": "on", "REJECT_PRODUCT_PASSWORDS": "on",
		"SIGN_IN_ENDS_BEARER": "on", "REFRESH_EXPIRED": "off",
		"UNSIGNED_ID_TOKENS": "off", "LINK_BY_EMAIL": "off", "IMPERSONATION": "off",
	}
}

// applyStrict moves the defaults if MIFTAH_STRICT is on. A setting that is given wins.
func applyStrict(given map[string]string) {
	if on, _ := parseSwitch(given[prefix+"STRICT"]); on {
		for name, value := range strictDefaults() {
			if given[prefix+name] == "" {
				given[prefix+name] = value
			}
		}
	}
}

// AndroidApp is an app that may use our passkeys.
type AndroidApp struct {
	Package     string
	Certificate []byte // the SHA-256 of its signing certificate
}

// UnmarshalText reads "com.example.app=AB:CD:…".
func (a *AndroidApp) UnmarshalText(text []byte) (err error) {
	name, fingerprint, _ := strings.Cut(strings.TrimSpace(string(text)), "=")
	a.Package = name
	if a.Certificate, err = hex.DecodeString(strings.ReplaceAll(fingerprint, ":", "")); err != nil || name == "" || len(a.Certificate) != 32 {
		return fmt.Errorf("%q is not PACKAGE=FINGERPRINT, with the certificate's SHA-256 as keytool prints it", text)
	}
	return nil
}

func (c *Config) checkSecurity(k *checker) {
	c.MFARequired = strings.ToLower(strings.TrimSpace(c.MFARequired))
	k.among("MFA_REQUIRED", []string{c.MFARequired}, "off", "admins", "all")
	k.lifetime("REAUTH_WINDOW", c.ReauthWindow)
	k.address("BREACH_URL", c.BreachURL)

	for i, origin := range c.PasskeyOrigins {
		origin = strings.TrimSuffix(strings.TrimSpace(origin), "/")
		u, err := url.Parse(origin)
		k.that(err == nil && u.Host != "" && origin == u.Scheme+"://"+u.Host, "PASSKEY_ORIGINS", "%q is not an origin such as https://app.example.com", origin)
		c.PasskeyOrigins[i] = origin
	}
	for i, app := range c.IOSApps {
		c.IOSApps[i] = strings.TrimSpace(app)
		k.that(strings.Contains(app, "."), "PASSKEY_IOS_APPS", "%q is not TEAMID.bundle.id", app)
	}
	wanted := c.PasskeyDomain != "" || len(c.PasskeyOrigins)+len(c.AndroidApps)+len(c.IOSApps) > 0
	k.that(!wanted || c.PublicURL != "", "PUBLIC_URL", "must be set for passkeys")
}
