package idtoken

import (
	"cmp"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// The providers. PocketBase's OAuth2 has the same names for the first two, so both doors share their links.
const (
	Google   = "google"
	Apple    = "apple"
	Telegram = "telegram"
)

type provider struct {
	issuer        string
	clientIDs     []string
	keys          *keySet
	nonceOptional bool
	vouches       func(c claims) (email, phone string)
}

// providers gives those that are set up.
func providers(cfg *config.Config, now func() time.Time) map[string]*provider {
	all := map[string]*provider{}
	add := func(name string, set config.IDProvider, keysHost, keysPath string, p provider) {
		if len(set.ClientIDs) > 0 {
			p.issuer, p.clientIDs = cmp.Or(set.Issuer, p.issuer), set.ClientIDs
			p.keys = newKeySet(strings.TrimSuffix(cmp.Or(set.Issuer, keysHost), "/")+keysPath, now)
			all[name] = &p
		}
	}
	const apple, telegram = "https://appleid.apple.com", "https://oauth.telegram.org"
	add(Google, cfg.Google, "https://www.googleapis.com", "/oauth2/v3/certs", provider{issuer: "https://accounts.google.com", vouches: byGoogle})
	add(Apple, cfg.Apple, apple, "/auth/keys", provider{issuer: apple, vouches: byApple})
	add(Telegram, cfg.Telegram, telegram, "/.well-known/jwks.json", provider{issuer: telegram, vouches: byTelegram, nonceOptional: true})
	return all
}

type claims struct {
	Name          string `json:"name"`
	Email         string `json:"email"`
	EmailVerified flag   `json:"email_verified"`
	HostedDomain  string `json:"hd"`
	Phone         string `json:"phone_number"`
	PhoneVerified flag   `json:"phone_number_verified"`
}

// flag is a boolean that Apple may write as a string.
type flag bool

// UnmarshalJSON takes anything else for false.
func (f *flag) UnmarshalJSON(text []byte) error {
	*f = string(text) == "true" || string(text) == `"true"`
	return nil
}

// byGoogle takes only an address that Google hosts. Any other it checked once, and may have changed hands since.
func byGoogle(c claims) (email, _ string) {
	address := strings.ToLower(c.Email)
	if hosted := c.HostedDomain != "" || strings.HasSuffix(address, "@gmail.com") || strings.HasSuffix(address, "@googlemail.com"); hosted {
		return byApple(c)
	}
	return "", ""
}

func byApple(c claims) (email, _ string) {
	if !c.EmailVerified {
		return "", ""
	}
	return c.Email, ""
}

// byTelegram reads a number that has its dial code and no plus.
func byTelegram(c claims) (_, number string) {
	parsed, err := phone.Parse("+"+strings.TrimPrefix(c.Phone, "+"), "")
	if err != nil || !c.PhoneVerified {
		return "", ""
	}
	return "", parsed.E164
}
