package sms

import (
	"cmp"
	"context"
	"net/url"
	"strings"

	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// SyriatelConfig sets up Syriatel's bulk messaging service.
type SyriatelConfig struct {
	URL      string       `env:"SYRIATEL_URL"`
	Username string       `env:"SYRIATEL_USERNAME"`
	Password string       `env:"SYRIATEL_PASSWORD"`
	Sender   string       `env:"SYRIATEL_SENDER"`
	Template string       `env:"SYRIATEL_TEMPLATE"`
	Trust    trust.Config `envPrefix:"SYRIATEL_"`
}

func (c SyriatelConfig) provider(clock) (*provider, error) {
	const prefix = "MIFTAH_SYRIATEL_"
	if c == (SyriatelConfig{}) {
		return nil, nil
	}
	if err := require(prefix, need{"USERNAME", c.Username}, need{"PASSWORD", c.Password}, need{"SENDER", c.Sender}); err != nil {
		return nil, err
	}
	api, err := remote.New(prefix, cmp.Or(c.URL, "https://bms.syriatel.sy"), c.Trust)
	if err != nil {
		return nil, err
	}
	return &provider{name: "syriatel", api: api, sender: syriatel{c, api}, secrets: []string{c.Password}, syriaOnly: true}, nil
}

type syriatel struct {
	config SyriatelConfig
	api    remote.Endpoint
}

func (s syriatel) Send(ctx context.Context, m Message) (string, error) {
	query := url.Values{
		"user_name": {s.config.Username},
		"password":  {s.config.Password},
		"sender":    {s.config.Sender},
		"to":        {strings.TrimPrefix(m.To, "+")},
	}
	path := "/API/SendSMS.aspx"
	if s.config.Template != "" && m.Code != "" {
		path = "/API/SendTemplateSMS.aspx"
		query.Set("template_code", s.config.Template)
		query.Set("param_list", m.Code)
	} else {
		query.Set("msg", m.Text)
	}

	r, err := s.api.Get(ctx, path, query)
	if err != nil {
		return "", err
	}

	// Failures are HTTP 200 too, so only a known success counts.
	switch {
	case r.OK() && isDigits(r.Body):
		return r.Body, nil
	case r.OK() && strings.EqualFold(r.Body, "Done Successfully"):
		return "", nil
	}
	return "", r.Failure()
}

func isDigits(s string) bool {
	return s != "" && strings.Trim(s, "0123456789") == ""
}
