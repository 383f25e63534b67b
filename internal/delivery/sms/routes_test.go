package sms_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

func allProviders(c *sms.Config) {
	c.Syriatel = sms.SyriatelConfig{URL: nowhere, Username: "u", Password: "p", Sender: "s"}
	c.MTN = sms.MTNConfig{URL: nowhere, Username: "u", Password: "p", Sender: "s"}
	c.Webhook.URL = nowhere
	twilioAlone(c)
}

func twilioAlone(c *sms.Config) {
	c.Twilio = sms.TwilioConfig{URL: nowhere, AccountSID: "AC1", AuthToken: "t", From: "Shop"}
}

func TestLongestPrefixThenCountryThenAnywhere(t *testing.T) {
	t.Parallel()
	const full = "*=twilio; sy = Syriatel, webhook; +96394=mtn,syriatel; +963944=mtn; CA=webhook;"

	for _, tc := range []struct{ setting, to, want string }{
		{full, "+963944123456", "+963944=mtn"},
		{full, "+963945123456", "+96394=mtn,syriatel"},
		{full, "+963933123456", "SY=syriatel,webhook"},
		{full, "+14165550123", "CA=webhook"},
		{full, "+12025550123", "*=twilio"},
		{"+9=webhook;SY=mtn", syrian, "+9=webhook"},
		{"SY=mtn", german, "="},
		{"*=mtn", german, "*="},
		{"", syrian, "*=syriatel,mtn,webhook,twilio"},
		{"", german, "*=webhook,twilio"},
	} {
		key, providers := newRouter(t, allProviders, routes(tc.setting)).Route(tc.to)
		if got := key + "=" + strings.Join(providers, ","); got != tc.want {
			t.Errorf("%s under %q: got %s, want %s", tc.to, tc.setting, got, tc.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	t.Parallel()
	const console, twilio, unused = "SMS goes to the console", "Syrian numbers go to Twilio alone", "The SMS provider mtn"

	for _, tc := range []struct {
		providers func(*sms.Config)
		setting   string
		want      []string
	}{
		{nil, "", []string{console}},
		{allProviders, "", nil},
		{twilioAlone, "", []string{twilio}},
		{twilioAlone, "DE=twilio", nil},
		{twilioAlone, "SY=console;*=twilio", []string{console}},
		{allProviders, "+96394=mtn,syriatel,webhook;*=twilio", []string{twilio}},
		{allProviders, "+9639441=twilio;SY=mtn,syriatel,webhook", []string{twilio}},
		{allProviders, "SY=syriatel,webhook;*=twilio", []string{unused}},
	} {
		got := newRouter(t, tc.providers, routes(tc.setting)).Warnings()
		if !slices.EqualFunc(got, tc.want, strings.HasPrefix) {
			t.Errorf("%q: got %q, want %q", tc.setting, got, tc.want)
		}
	}
}

func FuzzParseRoutes(f *testing.F) {
	for _, seed := range []string{"+96394=mtn,syriatel;SY=syriatel,webhook;*=twilio", " sy = A ;", "", "=", "*=a;*=b", "+=a", "٩٦٣=a", "\xff=\x00"} {
		f.Add(seed, syrian)
	}
	f.Fuzz(func(t *testing.T, setting, to string) {
		parsed, err := sms.ParseRoutes(setting)
		if err != nil {
			return
		}

		var written []string
		for key, providers := range parsed {
			written = append(written, key+"="+strings.Join(providers, ","))
		}
		if again, err := sms.ParseRoutes(strings.Join(written, ";")); err != nil || !reflect.DeepEqual(again, parsed) {
			t.Errorf("%v reads back as %v, %v", parsed, again, err)
		}

		match := parsed.Match(to)
		if match != "" && len(parsed[match]) == 0 {
			t.Errorf("%q matches %q, which has no provider", to, match)
		}
		for key := range parsed {
			if key[0] == '+' && strings.HasPrefix(to, key) && !strings.HasPrefix(match, key) {
				t.Errorf("%q matches %q, though %q fits better", to, match, key)
			}
		}
	})
}
