package sms_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

func withAPIKey(c *sms.Config) {
	c.Twilio.AuthToken, c.Twilio.APIKey, c.Twilio.APISecret = "", smstest.TwilioKey, smstest.TwilioKeySecret
}

func TestTwilioIsAskedForReceiptsOnlyWhereTheyCanArriveAndBeChecked(t *testing.T) {
	t.Parallel()
	check := func(publicURL string, change func(*sms.Config), asked bool) {
		t.Helper()
		server := smstest.Twilio(t)
		router := newRouter(t, server.Configure, change, routes("DE=twilio"), func(c *sms.Config) { c.Twilio.PublicURL = publicURL })
		if _, err := router.Send(t.Context(), "twilio", message(arabic)); err != nil {
			t.Fatalf("%s: %v", publicURL, err)
		}
		warned := slices.ContainsFunc(router.Warnings(), func(line string) bool { return strings.Contains(line, "receipts") })
		if got := server.Wait(1).Callback; (got != "") != asked || warned == asked {
			t.Errorf("%s: the callback is %q, and the warnings %q", publicURL, got, router.Warnings())
		}
	}

	for _, private := range []string{
		"localhost:8090", "127.0.0.1", "[::1]", "192.168.1.5", "10.0.0.1", "100.64.0.9", "[fd00::1]", "auth", "auth.local", "my_app.example.com",
	} {
		check("http://"+private, nil, false)
	}
	check("https://auth.example.com", nil, true)
	check("http://203.0.113.7", nil, true)
	check("https://auth.example.com", withAPIKey, false)
	check("https://auth.example.com", func(c *sms.Config) { withAPIKey(c); c.Twilio.AuthToken = "forReceipts" }, true)
}

func TestAMessageWhoseCallbackTwilioRefusesGoesWithoutOne(t *testing.T) {
	t.Parallel()
	server := smstest.Twilio(t)
	server.Set(func(w http.ResponseWriter, r *http.Request) bool {
		return r.PostFormValue("StatusCallback") != "" && smstest.TwilioError(http.StatusBadRequest, 21609)(w, r)
	})
	router := newRouter(t, server.Configure, func(c *sms.Config) { c.Twilio.PublicURL = "https://intranet.example.com" })
	if _, err := router.Send(t.Context(), "twilio", message(arabic)); err != nil || len(server.Messages()) != 1 {
		t.Errorf("got %v", err)
	}
}
