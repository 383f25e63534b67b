package outbox

import (
	"strings"
	"testing"

	"github.com/caarlos0/env/v11"
	"github.com/pocketbase/pocketbase/core"
)

// open makes an outbox from settings such as "A=1 B=2", on an app with no database.
func open(t *testing.T, settings string) (*Outbox, error) {
	t.Helper()
	variables := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		variables["MIFTAH_"+name] = value
	}
	config, err := env.ParseAsWithOptions[Config](env.Options{Prefix: "MIFTAH_", Environment: variables})
	must(t, err)
	return New(core.NewBaseApp(core.BaseAppConfig{DataDir: t.TempDir()}), Options{Config: config, Key: make([]byte, 32)})
}

func TestABadSettingIsNamedAndNoSecretRepeated(t *testing.T) {
	t.Parallel()
	const (
		mtn    = "MTN_URL=https://mtn.invalid MTN_USERNAME=u MTN_PASSWORD=hunter2 MTN_SENDER=s "
		twilio = "TWILIO_URL=https://twilio.invalid TWILIO_ACCOUNT_SID=AC1 TWILIO_AUTH_TOKEN=hunter2 "
		smtp   = "SMTP_HOST=mail.invalid SMTP_FROM=a@example.com "
	)
	for settings, want := range map[string]string{
		"SYRIATEL_PASSWORD=hunter2":                     "SYRIATEL_USERNAME",
		"SYRIATEL_USERNAME=u SYRIATEL_PASSWORD=hunter2": "SYRIATEL_SENDER",
		"SYRIATEL_PIN=x":                                "SYRIATEL_USERNAME",
		"SMSGATE_USERNAME=u":                            "SMSGATE_PASSWORD",
		"TELEGRAM_URL=https://telegram.invalid":         "TELEGRAM_TOKEN",
		"SMS_WEBHOOK_SECRET=hunter2":                    "SMS_WEBHOOK_URL",
		"SMS_WEBHOOK_URL=ftp://u:hunter2@hook.invalid":  "SMS_WEBHOOK_URL",
		"SMS_WEBHOOK_URL=https://u:hunter2@%zz":         "SMS_WEBHOOK_URL",
		mtn + "MTN_SUCCESS=(":                           "MTN_SUCCESS",
		mtn + "MTN_PIN=hunter2":                         "MTN_PIN",
		mtn + "MTN_CA_FILE=absent.pem":                  "MTN_CA_FILE",
		mtn + "MTN_CA_FILE=config_test.go":              "MTN_CA_FILE",
		mtn + "MTN_URL=http://mtn.invalid MTN_PIN=x":    "MTN_URL",
		twilio: "TWILIO_FROM",
		twilio + "TWILIO_FROM=Shop TWILIO_AUTH_TOKEN=hunter2!": "TWILIO_AUTH_TOKEN",
		twilio + "TWILIO_FROM=Shop TWILIO_ACCOUNT_SID=SK1":     "TWILIO_ACCOUNT_SID",
		twilio + "TWILIO_FROM=Shop TWILIO_API_KEY=SK1":         "TWILIO_API_SECRET",
		"PUBLIC_URL=auth.example.com":                          "PUBLIC_URL",
		"SMS_TIMEOUT=-1s":                                      "SMS_TIMEOUT",
		mtn + "SMS_ROUTES=SY=mtn,syriatel":                     "SMS_ROUTES: the route for SY names syriatel",
		mtn + "SMS_ROUTES=mtn":                                 "SMS_ROUTES",
		mtn + "SMS_ROUTES=963=mtn":                             "SMS_ROUTES",
		mtn + "SMS_ROUTES=XX=mtn":                              "SMS_ROUTES",
		mtn + "SMS_ROUTES=SY=":                                 "SMS_ROUTES",
		mtn + "SMS_ROUTES=SY=mtn,mtn":                          "SMS_ROUTES",
		mtn + "SMS_ROUTES=SY=mtn;sy=console":                   "SMS_ROUTES",
		"SMS_ROUTES=;":                                         "SMS_ROUTES",
		"SMTP_PASSWORD=hunter2":                                "SMTP_HOST",
		smtp + "SMTP_HOST=mail.invalid:587":                    "SMTP_HOST",
		smtp + "SMTP_PORT=70000":                               "SMTP_PORT",
		smtp + "SMTP_TLS=ssl":                                  "SMTP_TLS",
		smtp + "SMTP_FROM=nobody":                              "SMTP_FROM",
		smtp + "SMTP_USERNAME=u":                               "SMTP_PASSWORD",
		smtp + "SMTP_PASSWORD=hunter2":                         "SMTP_USERNAME",
		smtp + "SMTP_CA_FILE=absent.pem":                       "SMTP_CA_FILE",
		"SMS_APP_HASH=short":                                   "SMS_APP_HASH",
		"SMS_DOMAIN=https://example.com":                       "SMS_DOMAIN",
		"SMS_TEXT_AR=مرحبا":                                    "SMS_TEXT_AR",
		"TEXTS_FILE=absent.json":                               "TEXTS_FILE",
	} {
		_, err := open(t, settings)
		if err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_"+want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}

func TestNewNeedsNoDatabase(t *testing.T) {
	t.Parallel()
	o, err := open(t, "SMS_WEBHOOK_URL=https://hook.invalid SMTP_HOST=mail.invalid SMTP_FROM=a@example.com PUBLIC_URL=https://example.com")
	must(t, err)
	defer o.Stop(t.Context())
	if got := o.Warnings(); got != nil || !o.Routable(syrian) {
		t.Errorf("got %q", got)
	}
}
