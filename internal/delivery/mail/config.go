package mail

import (
	"cmp"
	"crypto/tls"
	"errors"
	netmail "net/mail"
	"net/netip"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// Config holds the SMTP settings.
type Config struct {
	Host     string       `env:"SMTP_HOST"`
	Port     int          `env:"SMTP_PORT"`
	Username string       `env:"SMTP_USERNAME"`
	Password string       `env:"SMTP_PASSWORD"`
	From     string       `env:"SMTP_FROM"`
	TLS      string       `env:"SMTP_TLS"` // starttls, tls or none
	HELO     string       `env:"SMTP_HELO"`
	Trust    trust.Config `envPrefix:"SMTP_"`

	// PublicURL names this server in the greeting, unless HELO does.
	PublicURL string `env:"PUBLIC_URL"`
}

type security string

const (
	startTLS    security = "starttls"
	implicitTLS security = "tls"
	noTLS       security = "none"
	offeredTLS  security = "offered" // STARTTLS if the server has it: the dashboard's default
)

type server struct {
	host               string
	port               int
	username, password string
	mechanism          string // preferred, if the server offers it
	helo               string
	security           security
	tls                *tls.Config

	from      netmail.Address
	forceFrom bool // also on a message that names its own sender
}

func (c Config) server() (*server, error) {
	if c.HELO != "" && !heloPattern.MatchString(c.HELO) {
		return nil, errors.New("MIFTAH_SMTP_HELO: want a host name, such as auth.example.com")
	}
	if c == (Config{HELO: c.HELO, PublicURL: c.PublicURL}) { // these two serve the dashboard's server too
		return nil, nil
	}

	mode := security(strings.ToLower(c.TLS))
	if mode == "" && c.Port == 465 {
		mode = implicitTLS
	}
	mode = cmp.Or(mode, startTLS)
	usualPort := map[security]int{startTLS: 587, implicitTLS: 465, noTLS: 25}[mode]
	from, fromErr := netmail.ParseAddress(c.From)
	_, notIP := netip.ParseAddr(c.Host)

	switch {
	case c.Host == "":
		return nil, errors.New("MIFTAH_SMTP_HOST is required when another MIFTAH_SMTP_ setting is given")
	case notIP != nil && strings.ContainsAny(c.Host, ":/@ "):
		return nil, errors.New("MIFTAH_SMTP_HOST: want a host name alone; the port goes in MIFTAH_SMTP_PORT")
	case c.Port < 0 || c.Port > 65535:
		return nil, errors.New("MIFTAH_SMTP_PORT: want a number from 1 to 65535")
	case usualPort == 0:
		return nil, errors.New("MIFTAH_SMTP_TLS: want starttls, tls or none")
	case fromErr != nil:
		return nil, errors.New("MIFTAH_SMTP_FROM: want the sender's address, such as no-reply@example.com")
	case c.Username != "" && c.Password == "":
		return nil, errors.New("MIFTAH_SMTP_PASSWORD is required with MIFTAH_SMTP_USERNAME")
	case c.Username == "" && c.Password != "":
		return nil, errors.New("MIFTAH_SMTP_USERNAME is required with MIFTAH_SMTP_PASSWORD")
	case mode == noTLS && c.Trust != (trust.Config{}):
		return nil, errors.New("MIFTAH_SMTP_TLS cannot be none when MIFTAH_SMTP_CA_FILE or MIFTAH_SMTP_PIN is set")
	}

	tlsConfig, err := c.Trust.TLS("MIFTAH_SMTP_")
	if err != nil {
		return nil, err
	}
	tlsConfig.ServerName = c.Host

	return &server{
		host: c.Host, port: cmp.Or(c.Port, usualPort),
		username: c.Username, password: c.Password,
		helo:     c.greeting("", *from),
		security: mode, tls: tlsConfig,
		from: *from, forceFrom: true,
	}, nil
}

func (c Config) dashboardServer(settings *core.Settings) *server {
	if settings == nil || !settings.SMTP.Enabled {
		return nil
	}
	smtp := settings.SMTP

	mode := offeredTLS
	if smtp.TLS {
		mode = implicitTLS
	}
	from := netmail.Address{Name: settings.Meta.SenderName, Address: settings.Meta.SenderAddress}
	return &server{
		host: smtp.Host, port: smtp.Port,
		username: smtp.Username, password: smtp.Password,
		mechanism: smtp.AuthMethod, helo: c.greeting(smtp.LocalName, from),
		security: mode, tls: &tls.Config{ServerName: smtp.Host, MinVersion: tls.VersionTLS12},
		from: from,
	}
}
