package sms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"

	"github.com/twilio/twilio-go/client"
	twilioapi "github.com/twilio/twilio-go/rest/api/v2010"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// Twilio is that provider's name in routes and in the outbox.
const Twilio = "twilio"

// TwilioConfig sets up Twilio, which does not deliver to Syria.
type TwilioConfig struct {
	URL                 string       `env:"TWILIO_URL"`
	AccountSID          string       `env:"TWILIO_ACCOUNT_SID"`
	AuthToken           string       `env:"TWILIO_AUTH_TOKEN"`
	APIKey              string       `env:"TWILIO_API_KEY"`
	APISecret           string       `env:"TWILIO_API_SECRET"`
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
		if _, err := remote.ParseURL("MIFTAH_PUBLIC_URL", c.PublicURL); err != nil {
			return nil, err
		}
	}
	if c == (TwilioConfig{PublicURL: c.PublicURL}) {
		return nil, nil
	}

	if err := c.check(prefix); err != nil {
		return nil, err
	}
	api, err := remote.New(prefix, cmp.Or(c.URL, "https://api.twilio.com"), c.Trust)
	if err != nil {
		return nil, err
	}
	secrets := []string{c.AuthToken, c.AccountSID, c.APIKey, c.APISecret, remote.BasicAuth(c.login())}
	return &provider{name: Twilio, api: api, sender: twilio{c, api, now}, secrets: secrets, warning: c.whyNoReceipts()}, nil
}

func (c TwilioConfig) check(prefix string) error {
	if strings.HasPrefix(c.AccountSID, "SK") {
		return fmt.Errorf("%[1]sACCOUNT_SID: want the account's AC… id; an SK… key goes in %[1]sAPI_KEY, and its secret in %[1]sAPI_SECRET", prefix)
	}
	credentials := []need{{"ACCOUNT_SID", c.AccountSID}, {"AUTH_TOKEN", c.AuthToken}}
	if c.APIKey != "" || c.APISecret != "" {
		credentials = []need{{"ACCOUNT_SID", c.AccountSID}, {"API_KEY", c.APIKey}, {"API_SECRET", c.APISecret}}
	}
	sender := need{"FROM or " + prefix + "MESSAGING_SERVICE_SID", c.From + c.MessagingServiceSID}
	if err := cmp.Or(require(prefix, credentials...), require(prefix, sender)); err != nil {
		return err
	}
	for _, n := range credentials {
		if !alphanumeric.MatchString(n.value) {
			return fmt.Errorf("%s%s: want only letters and digits", prefix, n.name)
		}
	}
	return nil
}

func (c TwilioConfig) login() (username, password string) {
	if c.APIKey != "" {
		return c.APIKey, c.APISecret
	}
	return c.AccountSID, c.AuthToken
}

type twilio struct {
	config TwilioConfig
	api    remote.Endpoint
	now    clock
}

var errTwilioCallback = errors.New("error 21609: the status callback was refused")

func (s twilio) Send(ctx context.Context, m Message) (string, error) {
	ref, err := s.send(ctx, m, s.config.Callback())
	if errors.Is(err, errTwilioCallback) { // the message matters more than its receipt
		return s.send(ctx, m, "")
	}
	return ref, err
}

func (s twilio) send(ctx context.Context, m Message, callback string) (string, error) {
	params := new(twilioapi.CreateMessageParams).SetTo(m.To).SetBody(m.Text).
		SetValidityPeriod(s.now.secondsLeft(m, 1, 36000))
	if s.config.From != "" {
		params.SetFrom(s.config.From)
	}
	if s.config.MessagingServiceSID != "" {
		params.SetMessagingServiceSid(s.config.MessagingServiceSID)
	}
	if callback != "" {
		params.SetStatusCallback(callback)
	}

	transport := &twilioTransport{ctx: ctx, api: s.api}
	base := &client.Client{
		Credentials: client.NewCredentials(s.config.login()),
		HTTPClient:  &http.Client{Transport: transport, CheckRedirect: s.api.Client.CheckRedirect},
	}
	base.SetAccountSid(s.config.AccountSID)
	created, err := twilioapi.NewApiServiceWithClient(base).CreateMessage(params)

	if rest, ok := errors.AsType[*client.TwilioRestError](err); ok {
		err = fmt.Errorf("HTTP %d: error %d: %s", transport.last.Status, rest.Code, rest.Message)
		switch rest.Code {
		case 21211, 21614, 21635, 21268, 21265, 21266, // a bad number (twice), a landline, a premium one, a short code, our own
			21408, 21610, 21612: // a blocked region, an opt-out, no path to the carrier
			return "", failure.Final(err)
		case 21609:
			if callback != "" {
				return "", errTwilioCallback
			}
		}
		return "", err
	}
	switch {
	case transport.last.Status == 0:
		return "", remote.WithoutURL(err)
	case err != nil || !transport.last.OK() || created.Sid == nil:
		return "", transport.last.Failure()
	}
	return *created.Sid, nil
}

// twilioTransport serves one call. It adds what twilio-go lacks: a context,
// another host, and closing the body of an error.
type twilioTransport struct {
	ctx  context.Context
	api  remote.Endpoint
	last remote.Reply
}

func (t *twilioTransport) RoundTrip(req *http.Request) (*http.Response, error) {
	defer req.Body.Close()
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return nil, err
	}
	t.last, err = t.api.Do(t.ctx, req.Method, t.api.URL.JoinPath(req.URL.Path), req.Header.Clone(), body)
	if err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: t.last.Status, Body: io.NopCloser(strings.NewReader(t.last.Body))}, nil
}
