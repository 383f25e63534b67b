package sms

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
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
	api, err := newEndpoint(prefix, c.URL, c.Trust)
	if err != nil {
		return nil, err
	}
	return &provider{name: "webhook", api: api, sender: webhook{c.Secret, api, now}, secrets: append(keysIn(api.url), c.Secret)}, nil
}

// shortestKey keeps short values out of the secrets: masking them would garble an error.
const shortestKey = 6

// keysIn lists the parts of a URL where gateways put their keys.
func keysIn(u *url.URL) []string {
	parts := strings.Split(u.Path, "/")
	for _, values := range u.Query() {
		parts = append(parts, values...)
	}

	var keys []string
	for _, part := range parts {
		if len(part) >= shortestKey {
			keys = append(keys, part)
		}
	}
	if password, ok := u.User.Password(); ok {
		keys = append(keys, password, basicAuth(u.User.Username(), password))
	}
	return keys
}

type webhook struct {
	secret string
	api    endpoint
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

	r, err := s.api.postJSON(ctx, header, body)
	switch {
	case err != nil:
		return "", err
	case r.ok():
		return "", nil
	case r.status == http.StatusUnprocessableEntity:
		return "", failure.Final(r.failure())
	}
	return "", r.failure()
}
