package config

import (
	"slices"
	"strings"
)

// The values of JWTAlg.
const (
	HS256 = "HS256"
	ES256 = "ES256"
)

// Services is the settings by which a team's other services learn who is
// calling, and by which we learn it from a provider's ID token.
type Services struct {
	ServiceToken string `env:"SERVICE_TOKEN"`
	JWTAlg       string `env:"JWT_ALG" envDefault:"HS256"`
	JWTAudience  string `env:"JWT_AUDIENCE"`

	Google   IDProvider `envPrefix:"GOOGLE_"`
	Apple    IDProvider `envPrefix:"APPLE_"`
	Telegram IDProvider `envPrefix:"TELEGRAM_"`
}

// IDProvider is a maker of ID tokens. Without client ids it is off.
type IDProvider struct {
	ClientIDs []string `env:"CLIENT_IDS"`
	Issuer    string   `env:"ISSUER"`
}

func (s *Services) check(k *checker) {
	k.secret("SERVICE_TOKEN", s.ServiceToken)
	s.JWTAlg = strings.ToUpper(strings.TrimSpace(s.JWTAlg))
	k.among("JWT_ALG", []string{s.JWTAlg}, HS256, ES256)

	s.Google.check(k, "GOOGLE_")
	s.Apple.check(k, "APPLE_")
	s.Telegram.check(k, "TELEGRAM_")
	k.that(!strings.Contains(strings.Join(s.Telegram.ClientIDs, ""), ":"), "TELEGRAM_CLIENT_IDS", "takes a bot's id, which is the part of its token before the colon")
}

func (p *IDProvider) check(k *checker, name string) {
	for i, id := range p.ClientIDs {
		p.ClientIDs[i] = strings.TrimSpace(id)
	}
	p.ClientIDs = slices.DeleteFunc(p.ClientIDs, func(id string) bool { return id == "" })
	k.address(name+"ISSUER", p.Issuer)
}
