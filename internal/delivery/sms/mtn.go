package sms

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// MTNConfig sets up MTN Syria's messaging service.
type MTNConfig struct {
	URL      string `env:"MTN_URL"`
	Username string `env:"MTN_USERNAME"`
	Password string `env:"MTN_PASSWORD"`
	Sender   string `env:"MTN_SENDER"`

	// Success is a regular expression for the reply to an accepted message, in
	// which {gsm} stands for the number. MTN's own rule is unconfirmed.
	Success string       `env:"MTN_SUCCESS"`
	Trust   trust.Config `envPrefix:"MTN_"`
}

func (c MTNConfig) provider(clock) (*provider, error) {
	const prefix = "MIFTAH_MTN_"
	if c == (MTNConfig{}) {
		return nil, nil
	}
	if err := require(prefix, need{"USERNAME", c.Username}, need{"PASSWORD", c.Password}, need{"SENDER", c.Sender}); err != nil {
		return nil, err
	}
	if _, err := c.success("963944000000"); err != nil {
		return nil, fmt.Errorf("%sSUCCESS: %w", prefix, err)
	}
	api, err := remote.New(prefix, cmp.Or(c.URL, "https://services.mtnsyr.com:7443"), c.Trust)
	if err != nil {
		return nil, err
	}
	return &provider{name: "mtn", api: api, sender: mtn{c, api}, secrets: []string{c.Password}, syriaOnly: true}, nil
}

func (c MTNConfig) success(gsm string) (*regexp.Regexp, error) {
	return regexp.Compile(strings.ReplaceAll(cmp.Or(c.Success, "^{gsm}$"), "{gsm}", gsm))
}

type mtn struct {
	config MTNConfig
	api    remote.Endpoint
}

func (s mtn) Send(ctx context.Context, m Message) (string, error) {
	gsm := strings.TrimPrefix(m.To, "+")
	success, err := s.config.success(gsm)
	if err != nil {
		return "", err
	}

	// The text decides, not the locale: an English message may name the app in Arabic.
	lang, text := "1", m.Text
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		lang, text = "0", utf16Hex(text)
	}

	r, err := s.api.Get(ctx, "/general/MTNSERVICES/ConcatenatedSender.aspx", url.Values{
		"User": {s.config.Username},
		"Pass": {s.config.Password},
		"From": {s.config.Sender},
		"Gsm":  {gsm},
		"Msg":  {text},
		"Lang": {lang},
	})
	if err != nil {
		return "", err
	}
	if !r.OK() || !success.MatchString(r.Body) {
		return "", r.Failure()
	}
	return "", nil
}

func utf16Hex(s string) string {
	var hex strings.Builder
	for _, unit := range utf16.Encode([]rune(s)) {
		fmt.Fprintf(&hex, "%04X", unit)
	}
	return hex.String()
}
