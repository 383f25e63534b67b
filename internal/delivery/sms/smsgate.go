package sms

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"net/http"

	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// GateConfig sets up SMS Gateway for Android: a phone that sends from its SIM.
type GateConfig struct {
	URL      string       `env:"SMSGATE_URL"`
	Username string       `env:"SMSGATE_USERNAME"`
	Password string       `env:"SMSGATE_PASSWORD"`
	Trust    trust.Config `envPrefix:"SMSGATE_"`
}

func (c GateConfig) provider(now clock) (*provider, error) {
	const prefix = "MIFTAH_SMSGATE_"
	if c == (GateConfig{}) {
		return nil, nil
	}
	if err := require(prefix, need{"USERNAME", c.Username}, need{"PASSWORD", c.Password}); err != nil {
		return nil, err
	}
	api, err := newEndpoint(prefix, cmp.Or(c.URL, "https://api.sms-gate.app/3rdparty/v1/messages"), c.Trust)
	if err != nil {
		return nil, err
	}
	if api.url.Path == "" || api.url.Path == "/" {
		api.url.Path = "/message" // the server on the phone itself
	}
	auth := basicAuth(c.Username, c.Password)
	return &provider{name: "smsgate", sender: smsGate{auth, api, now}, secrets: []string{c.Password, auth}}, nil
}

type smsGate struct {
	auth string
	api  endpoint
	now  clock
}

func (s smsGate) Send(ctx context.Context, m Message) (string, error) {
	type text struct {
		Text string `json:"text"`
	}
	body, err := json.Marshal(struct {
		TextMessage  text     `json:"textMessage"`
		PhoneNumbers []string `json:"phoneNumbers"`
		TTL          int      `json:"ttl"`
	}{text{m.Text}, []string{m.To}, s.now.secondsLeft(m, 5, math.MaxInt32)})
	if err != nil {
		return "", err
	}

	r, err := s.api.postJSON(ctx, http.Header{"Authorization": {"Basic " + s.auth}}, body)
	if err != nil {
		return "", err
	}
	if r.status != http.StatusAccepted {
		return "", r.failure()
	}

	var accepted struct {
		ID string `json:"id"`
	}
	_ = json.Unmarshal([]byte(r.body), &accepted) // it is sent, with or without an id
	return accepted.ID, nil
}
