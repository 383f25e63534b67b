package sms

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// TelegramConfig sets up Telegram Gateway, which shows a code in the Telegram app.
type TelegramConfig struct {
	URL   string       `env:"TELEGRAM_URL"`
	Token string       `env:"TELEGRAM_TOKEN"`
	Trust trust.Config `envPrefix:"TELEGRAM_"`
}

func (c TelegramConfig) provider(now clock) (*provider, error) {
	const prefix = "MIFTAH_TELEGRAM_"
	if c == (TelegramConfig{}) {
		return nil, nil
	}
	if err := require(prefix, need{"TOKEN", c.Token}); err != nil {
		return nil, err
	}
	api, err := remote.New(prefix, cmp.Or(c.URL, "https://gatewayapi.telegram.org"), c.Trust)
	if err != nil {
		return nil, err
	}
	api.URL = api.URL.JoinPath("/sendVerificationMessage")
	return &provider{name: "telegram", api: api, sender: telegram{c.Token, api, now}, secrets: []string{c.Token}}, nil
}

type telegram struct {
	token string
	api   remote.Endpoint
	now   clock
}

func (s telegram) Send(ctx context.Context, m Message) (string, error) {
	if m.Code == "" {
		return "", failure.Final(errors.New("this provider carries only codes"))
	}
	body, err := json.Marshal(struct {
		PhoneNumber string `json:"phone_number"`
		Code        string `json:"code"`
		TTL         int    `json:"ttl"`
	}{m.To, m.Code, s.now.secondsLeft(m, 30, 3600)})
	if err != nil {
		return "", err
	}

	r, err := s.api.PostJSON(ctx, http.Header{"Authorization": {"Bearer " + s.token}}, body)
	if err != nil {
		return "", err
	}

	var answer struct {
		OK     bool   `json:"ok"`
		Error  string `json:"error"`
		Result struct {
			RequestID string `json:"request_id"`
		} `json:"result"`
	}
	_ = json.Unmarshal([]byte(r.Body), &answer) // what is not JSON is not ok

	switch {
	case r.OK() && answer.OK:
		return answer.Result.RequestID, nil
	case strings.HasPrefix(answer.Error, "PHONE_NUMBER_"):
		return "", failure.Final(r.Failure())
	}
	return "", r.Failure()
}
