package sms

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// WebhookConfig sets up a POST to the operator's own gateway.
type WebhookConfig struct {
	URL    string       `env:"SMS_WEBHOOK_URL"`
	Secret string       `env:"SMS_WEBHOOK_SECRET"`
	Trust  trust.Config `envPrefix:"SMS_WEBHOOK_"`
}

func (c WebhookConfig) provider(now clock) (*provider, error) {
	const prefix = "MIFTAH_SMS_WEBHOOK_"
	if c == (WebhookConfig{}) {
		return nil, nil
	}
	if err := require(prefix, need{"URL", c.URL}); err != nil {
		return nil, err
	}
	api, err := remote.New(prefix, c.URL, c.Trust)
	if err != nil {
		return nil, err
	}
	return &provider{name: "webhook", api: api, sender: webhook{c.Secret, api, now}, secrets: append(api.Keys(), c.Secret)}, nil
}

type webhook struct {
	secret string
	api    remote.Endpoint
	now    clock
}

func (s webhook) Send(ctx context.Context, m Message) (string, error) {
	body, err := json.Marshal(struct {
		To   string `json:"to"`
		Text string `json:"text"`
	}{m.To, m.Text})
	if err != nil {
		return "", err
	}

	header := http.Header{"X-Miftah-Message-Id": {m.ID}}
	if s.secret != "" {
		timestamp := strconv.FormatInt(s.now().Unix(), 10)
		mac := hmac.New(sha256.New, []byte(s.secret))
		fmt.Fprintf(mac, "%s.%s", timestamp, body)
		header.Set("X-Miftah-Timestamp", timestamp)
		header.Set("X-Miftah-Signature", fmt.Sprintf("sha256=%x", mac.Sum(nil)))
	}

	r, err := s.api.PostJSON(ctx, header, body)
	switch {
	case err != nil:
		return "", err
	case r.OK():
		return "", nil
	case r.Status == http.StatusUnprocessableEntity:
		return "", failure.Final(r.Failure())
	}
	return "", r.Failure()
}
