package sms

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"regexp"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// gateBadNumber tells a bad number from the cloud's other 400s, such as having no phone to send from.
var gateBadNumber = regexp.MustCompile(`(?i)(invalid|not mobile|failed to parse) phone number`)

// GateConfig sets up SMS Gateway for Android: a phone that sends from its SIM.
type GateConfig struct {
	URL      string       `env:"SMSGATE_URL"`
	Username string       `env:"SMSGATE_USERNAME"`
	Password string       `env:"SMSGATE_PASSWORD"`
	DeviceID string       `env:"SMSGATE_DEVICE_ID"`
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
	api, err := remote.New(prefix, cmp.Or(c.URL, "https://api.sms-gate.app/3rdparty/v1/messages"), c.Trust)
	if err != nil {
		return nil, err
	}
	if api.URL.Path == "" || api.URL.Path == "/" {
		api.URL.Path = "/message" // the server on the phone itself
	}
	auth := remote.BasicAuth(c.Username, c.Password)
	return &provider{name: "smsgate", api: api, sender: smsGate{auth, c.DeviceID, api, now}, secrets: []string{c.Password, auth}}, nil
}

type smsGate struct {
	auth   string
	device string
	api    remote.Endpoint
	now    clock
}

func (s smsGate) Send(ctx context.Context, m Message) (string, error) {
	type text struct {
		Text string `json:"text"`
	}
	body, err := json.Marshal(struct {
		ID           string   `json:"id"`
		DeviceID     string   `json:"deviceId,omitempty"`
		TextMessage  text     `json:"textMessage"`
		PhoneNumbers []string `json:"phoneNumbers"`
		TTL          int      `json:"ttl"`
	}{m.ID, s.device, text{m.Text}, []string{m.To}, s.now.secondsLeft(m, 5, math.MaxInt32)})
	if err != nil {
		return "", err
	}

	r, err := s.api.PostJSON(ctx, s.header(), body)
	switch {
	case err != nil:
		return "", err
	case r.Status == http.StatusAccepted:
		return cmp.Or(readGateMessage(r).ID, m.ID), nil
	case r.Status == http.StatusConflict: // it has this id from an attempt whose answer was lost
		return m.ID, nil
	case r.Status == http.StatusBadRequest && gateBadNumber.MatchString(r.Body):
		return "", failure.Final(r.Failure())
	}
	return "", r.Failure()
}

// progress never quotes the reply, which may hold the text.
func (s smsGate) progress(ctx context.Context, ref string) (Progress, error) {
	r, err := s.api.Do(ctx, http.MethodGet, s.address(ref), s.header(), nil)
	if err != nil {
		return Queued, err
	}
	if !r.OK() {
		return Queued, fmt.Errorf("HTTP %d when asked for its state", r.Status)
	}

	switch m := readGateMessage(r); m.State {
	case "Sent":
		return Sent, nil
	case "Delivered":
		return Delivered, nil
	case "Failed", "Cancelling", "Cancelled":
		why := "the gateway reported " + m.State
		if len(m.Recipients) > 0 && m.Recipients[0].Error != "" {
			why += ": " + m.Recipients[0].Error
		}
		return Failed, errors.New(why)
	}
	return Queued, nil
}

func (s smsGate) cancel(ctx context.Context, ref string) {
	_, _ = s.api.Do(ctx, http.MethodDelete, s.address(ref), s.header(), nil) // at worst the same code arrives twice
}

func (s smsGate) address(ref string) *url.URL { return s.api.URL.JoinPath(url.PathEscape(ref)) }

func (s smsGate) header() http.Header { return http.Header{"Authorization": {"Basic " + s.auth}} }

type gateMessage struct {
	ID         string
	State      string
	Recipients []struct{ Error string }
}

func readGateMessage(r remote.Reply) (m gateMessage) {
	_ = json.Unmarshal([]byte(r.Body), &m) // what is not JSON says nothing
	return m
}
