// Package sms sends text messages: one file a provider, and a router that
// picks the providers for a number.
package sms

import (
	"context"
	"io"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/remote"
)

// Sender hands a message to one provider. A nil error means that the provider
// accepted it; ref is the provider's own name for it, if there is one.
type Sender interface {
	Send(ctx context.Context, m Message) (ref string, err error)
}

// SenderFunc lets a function be a Sender.
type SenderFunc func(ctx context.Context, m Message) (ref string, err error)

// Send calls f.
func (f SenderFunc) Send(ctx context.Context, m Message) (string, error) {
	return f(ctx, m)
}

// Message is one SMS.
type Message struct {
	ID      string // the same on every attempt
	To      string // E.164
	Text    string
	Code    string // for providers that word the message themselves; empty in a notice
	Locale  string // "ar" or "en"
	Expires time.Time
}

// Config holds the settings of the router and of every provider.
type Config struct {
	Routes  string        `env:"SMS_ROUTES"`
	Timeout time.Duration `env:"SMS_TIMEOUT"` // for one attempt; 10 seconds when zero

	Syriatel SyriatelConfig
	MTN      MTNConfig
	SMSGate  GateConfig
	Webhook  WebhookConfig
	Telegram TelegramConfig
	Twilio   TwilioConfig

	// Described is filled by ReadDescribed, since the operator chooses the names of its settings.
	Described []DescribedConfig `env:"-"`
}

// providers lists the providers that settings set up, in the order of the default route.
func (c Config) providers() []settings {
	all := []settings{c.Syriatel, c.MTN, c.SMSGate, c.Webhook}
	for _, described := range c.Described {
		all = append(all, described)
	}
	return append(all, c.Telegram, c.Twilio)
}

// settings is a provider's configuration. Its provider is nil when none of it
// is given.
type settings interface {
	provider(now clock) (*provider, error)
}

type provider struct {
	name      string
	sender    Sender
	api       remote.Endpoint // none for the console and for a developer's own
	secrets   []string        // taken out of its errors
	syriaOnly bool
	warning   string // for start-up
	breaker   breaker
}

// Options is what a Router needs beside its settings.
type Options struct {
	Senders map[string]Sender // the developer's own, by name
	Console io.Writer         // must be safe for concurrent use
	Now     func() time.Time
}

type clock func() time.Time

// secondsLeft gives the life that remains in m, within a provider's bounds.
func (now clock) secondsLeft(m Message, least, most int) int {
	return min(max(int(m.Expires.Sub(now())/time.Second), least), most)
}
