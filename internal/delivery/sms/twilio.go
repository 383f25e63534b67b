package sms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/twilio/twilio-go/client"
	twilioapi "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// Twilio is that provider's name in routes and in the outbox.
const Twilio = "twilio"

// TwilioConfig sets up Twilio, which does not deliver to Syria.
type TwilioConfig struct {
	URL                 string       `env:"TWILIO_URL"`
	AccountSID          string       `env:"TWILIO_ACCOUNT_SID"`
	AuthToken           string       `env:"TWILIO_AUTH_TOKEN"`
	From                string       `env:"TWILIO_FROM"`
	MessagingServiceSID string       `env:"TWILIO_MESSAGING_SERVICE_SID"`
	Trust               trust.Config `envPrefix:"TWILIO_"`

	// PublicURL is where Twilio reaches this server with its receipts.
	PublicURL string `env:"PUBLIC_URL"`
}

var alphanumeric = regexp.MustCompile(`^[a-zA-Z0-9]+$`)

func (c TwilioConfig) provider(now clock) (*provider, error) {
	const prefix = "MIFTAH_TWILIO_"
	if c.PublicURL != "" {
		if _, err := parseURL("MIFTAH_PUBLIC_URL", c.PublicURL); err != nil {
			return nil, err
		}
	}
	if c == (TwilioConfig{PublicURL: c.PublicURL}) {
		return nil, nil
	}

	credentials := []need{{"ACCOUNT_SID", c.AccountSID}, {"AUTH_TOKEN", c.AuthToken}}
	sender := need{"FROM or " + prefix + "MESSAGING_SERVICE_SID", c.From + c.MessagingServiceSID}
	if err := cmp.Or(require(prefix, credentials...), require(prefix, sender)); err != nil {
		return nil, err
	}
	for _, n := range credentials {
		if !alphanumeric.MatchString(n.value) {
			return nil, fmt.Errorf("%s%s: want only letters and digits", prefix, n.name)
		}
	}
	api, err := newEndpoint(prefix, cmp.Or(c.URL, "https://api.twilio.com"), c.Trust)
	if err != nil {
		return nil, err
	}
	secrets := []string{c.AuthToken, c.AccountSID, basicAuth(c.AccountSID, c.AuthToken)}
	return &provider{name: Twilio, sender: twilio{c, api, now}, secrets: secrets}, nil
}

type twilio struct {
	config TwilioConfig
	api    endpoint
	now    clock
}

func (s twilio) Send(ctx context.Context, m Message) (string, error) {
	params := new(twilioapi.CreateMessageParams).SetTo(m.To).SetBody(m.Text).
		SetValidityPeriod(s.now.secondsLeft(m, 1, 36000))
	if s.config.From != "" {
		params.SetFrom(s.config.From)
	}
	if s.config.MessagingServiceSID != "" {
		params.SetMessagingServiceSid(s.config.MessagingServiceSID)
	}
	if s.config.PublicURL != "" {
		params.SetStatusCallback(strings.TrimRight(s.config.PublicURL, "/") + TwilioReceiptPath)
	}

	transport := &twilioTransport{ctx: ctx, api: s.api}
	base := &client.Client{
		Credentials: client.NewCredentials(s.config.AccountSID, s.config.AuthToken),
		HTTPClient:  &http.Client{Transport: transport, CheckRedirect: s.api.client.CheckRedirect},
	}
	base.SetAccountSid(s.config.AccountSID)
	created, err := twilioapi.NewApiServiceWithClient(base).CreateMessage(params)

	if rest, ok := errors.AsType[*client.TwilioRestError](err); ok {
		err = fmt.Errorf("HTTP %d: error %d: %s", transport.last.status, rest.Code, rest.Message)
		// A bad number (twice), a blocked region, an opt-out, no path to the carrier.
		if slices.Contains([]int{21211, 21614, 21408, 21610, 21612}, rest.Code) {
			return "", failure.Final(err)
		}
		return "", err
	}
	switch {
	case transport.last.status == 0:
		return "", withoutURL(err)
	case err != nil || !transport.last.ok() || created.Sid == nil:
		return "", transport.last.failure()
	}
	return *created.Sid, nil
}

// twilioTransport serves one call. It adds what twilio-go lacks: a context,
// another host, and closing the body of an error.
type twilioTransport struct {
	ctx  context.Context
	api  endpoint
	last reply
}

func (t *twilioTransport) RoundTrip(req *http.Request) (*http.Response, error) {
	defer req.Body.Close()
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return nil, err
	}
	t.last, err = t.api.do(t.ctx, req.Method, t.api.url.JoinPath(req.URL.Path), req.Header.Clone(), body)
	if err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: t.last.status, Body: io.NopCloser(strings.NewReader(t.last.body))}, nil
}
