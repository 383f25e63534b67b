// Package webhook posts events to a team's own server, signed as Standard Webhooks.
package webhook

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

const (
	prefix       = "MIFTAH_WEBHOOK_"
	secretPrefix = "whsec_"
	minKey       = 24 // bytes, by the standard
	timeout      = 15 * time.Second

	howToMakeASecret = "Make one with: echo whsec_$(openssl rand -base64 32)"
)

// Config holds the receiver's settings.
type Config struct {
	URL    string       `env:"WEBHOOK_URL"`
	Secret string       `env:"WEBHOOK_SECRET"` // comma-separated, so that one can be replaced without a gap
	Events string       `env:"WEBHOOK_EVENTS"`
	Trust  trust.Config `envPrefix:"WEBHOOK_"`
}

// Sender posts to one receiver.
type Sender struct {
	receiver remote.Endpoint
	signers  []*standard.Webhook
	secrets  []string
	types    []Type
	now      func() time.Time
}

// New checks the settings. Without any it gives nil.
func New(c Config, now func() time.Time) (s *Sender, err error) {
	if c == (Config{}) {
		return nil, nil
	}
	if c.URL == "" {
		return nil, fmt.Errorf("%[1]sURL is required when another %[1]s setting is given", prefix)
	}
	s = &Sender{now: now}
	if s.receiver, err = remote.New(prefix, c.URL, c.Trust); err != nil {
		return nil, err
	}
	if s.types, err = pick(c.Events); err != nil {
		return nil, err
	}

	s.secrets = s.receiver.Keys()
	for _, secret := range split(c.Secret) {
		encoded, marked := strings.CutPrefix(secret, secretPrefix)
		key, err := base64.StdEncoding.DecodeString(encoded)
		if !marked || err != nil || len(key) < minKey {
			return nil, fmt.Errorf("%sSECRET: want %s and then at least %d bytes in base64. %s", prefix, secretPrefix, minKey, howToMakeASecret)
		}
		signer, err := standard.NewWebhookRaw(key)
		if err != nil {
			return nil, err
		}
		s.signers, s.secrets = append(s.signers, signer), append(s.secrets, encoded)
	}
	if len(s.signers) == 0 {
		return nil, fmt.Errorf("%[1]sSECRET is required with %[1]sURL. %[2]s", prefix, howToMakeASecret)
	}
	return s, nil
}

// Wants reports whether the settings pick a type of event.
func (s *Sender) Wants(t Type) bool { return slices.Contains(s.types, t) }

// Send makes one attempt. Every attempt at an event has the same id and body.
func (s *Sender) Send(ctx context.Context, id string, body []byte) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return failure.Scrub(s.post(ctx, id, body), s.secrets...)
}

func (s *Sender) post(ctx context.Context, id string, body []byte) (err error) {
	now := s.now()
	signatures := make([]string, len(s.signers))
	for i, signer := range s.signers {
		if signatures[i], err = signer.Sign(id, now, body); err != nil {
			return err
		}
	}
	header := http.Header{"User-Agent": {"Miftah"}}
	header.Set(standard.HeaderWebhookID, id)
	header.Set(standard.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standard.HeaderWebhookSignature, strings.Join(signatures, " "))

	reply, err := s.receiver.PostJSON(ctx, header, body)
	switch {
	case err != nil, reply.OK():
		return err
	case reply.Status == http.StatusGone:
		return failure.Final(reply.Failure())
	}
	return failure.Later(reply.Failure(), reply.RetryAfter(now))
}

// Reach connects to the receiver, and sends nothing.
func (s *Sender) Reach(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return s.receiver.Reach(ctx)
}
