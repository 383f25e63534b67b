package sms_test

import (
	"io"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

const (
	syrian = "+963944123456"
	german = "+4915123456789"
	code   = "482913"
	arabic = "رمز الدخول " + code + "\n@example.com #" + code

	// nowhere stands in for a provider in tests that send nothing.
	nowhere = "https://provider.invalid"
)

func noon() time.Time { return time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC) }

func message(text string) sms.Message {
	return sms.Message{ID: "m1", To: syrian, Text: text, Code: code, Locale: "ar", Expires: noon().Add(4 * time.Minute)}
}

type provider struct {
	name  string
	start func(testing.TB, ...smstest.Option) *smstest.Server
	trust func(*sms.Config) *trust.Config
}

func eachProvider(t *testing.T, test func(*testing.T, provider)) {
	described := func(c *sms.Config) *trust.Config { return &c.Described[0].Trust }
	for _, p := range []provider{
		{"syriatel", smstest.Syriatel, func(c *sms.Config) *trust.Config { return &c.Syriatel.Trust }},
		{"mtn", smstest.MTN, func(c *sms.Config) *trust.Config { return &c.MTN.Trust }},
		{"smsgate", smstest.SMSGate, func(c *sms.Config) *trust.Config { return &c.SMSGate.Trust }},
		{"webhook", smstest.Webhook, func(c *sms.Config) *trust.Config { return &c.Webhook.Trust }},
		{"telegram", smstest.Telegram, func(c *sms.Config) *trust.Config { return &c.Telegram.Trust }},
		{"twilio", smstest.Twilio, func(c *sms.Config) *trust.Config { return &c.Twilio.Trust }},
		{"ultramsg", smstest.UltraMsg, described},
		{"greenapi", smstest.GreenAPI, described},
		{"traccar", smstest.Traccar, described},
	} {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			test(t, p)
		})
	}
}

// newRouter applies the changes to empty settings, in order.
func newRouter(t *testing.T, changes ...func(*sms.Config)) *sms.Router {
	t.Helper()
	var config sms.Config
	for _, change := range changes {
		if change != nil {
			change(&config)
		}
	}
	r, err := sms.NewRouter(config, sms.Options{Console: io.Discard, Now: noon})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func routes(setting string) func(*sms.Config) {
	return func(c *sms.Config) { c.Routes = setting }
}
