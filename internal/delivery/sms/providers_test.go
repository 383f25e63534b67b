package sms_test

import (
	"fmt"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

type starter = func(testing.TB, ...smstest.Option) *smstest.Server

func TestEachProviderGetsTheRequestItExpects(t *testing.T) {
	t.Parallel()
	const english = "Code " + code + " & more"
	template := func(c *sms.Config) { c.Syriatel.Template = smstest.SyriatelTemplate }
	notice := sms.Message{To: syrian, Text: "Replaced"}
	dying := message(arabic)
	dying.Expires = noon().Add(3 * time.Second)

	for name, tc := range map[string]struct {
		provider string
		start    starter
		change   func(*sms.Config)
		send     sms.Message
		want     smstest.Message
	}{
		"syriatel text":       {"syriatel", smstest.Syriatel, nil, message(arabic), smstest.Message{Text: arabic, Ref: "701"}},
		"syriatel template":   {"syriatel", smstest.Syriatel, template, message(arabic), smstest.Message{Ref: "701"}},
		"syriatel notice":     {"syriatel", smstest.Syriatel, template, notice, smstest.Message{Text: "Replaced", Ref: "701"}},
		"mtn arabic":          {"mtn", smstest.MTN, nil, message(arabic + "🔑"), smstest.Message{Text: arabic + "🔑"}},
		"mtn english":         {"mtn", smstest.MTN, nil, message(english), smstest.Message{Text: english}},
		"smsgate":             {"smsgate", smstest.SMSGate, nil, message(arabic), smstest.Message{Text: arabic, Ref: "m1", TTL: 240}},
		"smsgate's one phone": {"smsgate", smstest.SMSGate, func(c *sms.Config) { c.SMSGate.DeviceID = "d1" }, message(arabic), smstest.Message{Text: arabic, Ref: "m1", TTL: 240, Device: "d1"}},
		"ultramsg":            {"ultramsg", smstest.UltraMsg, nil, message(arabic + english), smstest.Message{Text: arabic + english}},
		"greenapi":            {"greenapi", smstest.GreenAPI, nil, message(arabic), smstest.Message{Text: arabic}},
		"traccar":             {"traccar", smstest.Traccar, nil, message(arabic), smstest.Message{Text: arabic}},
		"twilio api key":      {"twilio", smstest.Twilio, withAPIKey, message(arabic), smstest.Message{Text: arabic, Ref: smstest.TwilioRef(1), TTL: 240}},
		"webhook":             {"webhook", smstest.Webhook, nil, message(arabic), smstest.Message{Text: arabic}},
		"telegram":            {"telegram", smstest.Telegram, nil, message(arabic), smstest.Message{Ref: "tg-1", TTL: 240}},
		"telegram least ttl":  {"telegram", smstest.Telegram, nil, dying, smstest.Message{Ref: "tg-1", TTL: 30}},
		"twilio":              {"twilio", smstest.Twilio, nil, message(arabic), smstest.Message{Text: arabic, Ref: smstest.TwilioRef(1), TTL: 240}},
		"twilio service and receipts": {"twilio", smstest.Twilio, func(c *sms.Config) {
			c.Twilio.From, c.Twilio.MessagingServiceSID, c.Twilio.PublicURL = "", smstest.TwilioService, "https://auth.example.com/"
		}, message(arabic), smstest.Message{Text: arabic, Ref: smstest.TwilioRef(1), TTL: 240, Callback: "https://auth.example.com/api/sms/twilio/status"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := tc.start(t)
			ref, err := newRouter(t, server.Configure, tc.change).Send(t.Context(), tc.provider, tc.send)
			if err != nil || ref != tc.want.Ref {
				t.Fatalf("got %q, %v; want %q", ref, err, tc.want.Ref)
			}
			tc.want.To, tc.want.Code = syrian, tc.send.Code
			if got := server.Wait(1); got != tc.want {
				t.Errorf("got %+v, want %+v", got, tc.want)
			}
		})
	}
}

func TestProviderAnswersAreJudged(t *testing.T) {
	t.Parallel()
	type answer struct {
		provider string
		start    starter
		change   func(*sms.Config)
		mode     smstest.Mode
		want     string // the error; empty for success
		final    bool
	}
	reply := smstest.Reply
	pattern := func(c *sms.Config) { c.MTN.Success = "^OK {gsm}" }
	wrongToken := func(c *sms.Config) { c.Described[0].Token = "another" }

	answers := []answer{
		{"syriatel", smstest.Syriatel, nil, reply(200, "\uFEFFDone Successfully\r\n"), "", false},
		{"syriatel", smstest.Syriatel, nil, reply(200, ""), "HTTP 200: empty reply", false},
		{"syriatel", smstest.Syriatel, nil, reply(500, "12345"), "HTTP 500: 12345", false},
		{"syriatel", smstest.Syriatel, func(c *sms.Config) { c.Syriatel.Password = "wrong" }, nil, "HTTP 200: User name or password is incorrect", false},
		{"mtn", smstest.MTN, func(c *sms.Config) { c.MTN.Password = "wrong" }, nil, "HTTP 200: Invalid user", false},
		{"mtn", smstest.MTN, nil, reply(200, "963944123456 is barred"), "HTTP 200: 963944123456 is barred", false},
		{"mtn", smstest.MTN, pattern, reply(200, "OK 963944123456;"), "", false},
		{"mtn", smstest.MTN, pattern, nil, "HTTP 200: 963944123456", false},
		{"smsgate", smstest.SMSGate, func(c *sms.Config) { c.SMSGate.Password = "wrong" }, nil, `HTTP 401: {"message":"Unauthorized"}`, false},
		{"smsgate", smstest.SMSGate, nil, reply(200, "<h1>Router login</h1>"), "HTTP 200: <h1>Router login</h1>", false},
		{"smsgate", smstest.SMSGate, nil, reply(409, "exists"), "", false},
		{"smsgate", smstest.SMSGate, nil, reply(400, "invalid phone number"), "HTTP 400: invalid phone number", true},
		{"smsgate", smstest.SMSGate, nil, reply(400, "not mobile phone number"), "HTTP 400: not mobile phone number", true},
		{"smsgate", smstest.SMSGate, nil, reply(400, "failed to parse phone number"), "HTTP 400: failed to parse phone number", true},
		{"smsgate", smstest.SMSGate, nil, reply(400, "no active device"), "HTTP 400: no active device", false},
		{"ultramsg", smstest.UltraMsg, wrongToken, nil, `HTTP 200: {"error":"Wrong token"}`, false},
		{"greenapi", smstest.GreenAPI, nil, reply(200, "{}"), "HTTP 200: {}", false},
		{"greenapi", smstest.GreenAPI, nil, reply(466, "quota"), "HTTP 466: quota", false},
		{"traccar", smstest.Traccar, wrongToken, nil, "HTTP 401: empty reply", false},
		{"webhook", smstest.Webhook, func(c *sms.Config) { c.Webhook.Secret = "wrong" }, nil, "HTTP 401: bad signature", false},
		{"webhook", smstest.Webhook, nil, reply(422, "no such line"), "HTTP 422: no such line", true},
		{"telegram", smstest.Telegram, func(c *sms.Config) { c.Telegram.Token = "wrong" }, nil, `HTTP 200: {"ok":false,"error":"ACCESS_TOKEN_INVALID"}`, false},
		{"telegram", smstest.Telegram, nil, reply(200, `{"error":"PHONE_NUMBER_INVALID"}`), `HTTP 200: {"error":"PHONE_NUMBER_INVALID"}`, true},
		{"twilio", smstest.Twilio, func(c *sms.Config) { c.Twilio.AuthToken = "wrong" }, nil, "HTTP 401: error 20003: Refused", false},
		{"twilio", smstest.Twilio, nil, smstest.TwilioError(429, 20429), "HTTP 429: error 20429: Refused", false},
		{"twilio", smstest.Twilio, nil, smstest.TwilioError(400, 21408), "HTTP 400: error 21408: Refused", true},
		{"twilio", smstest.Twilio, nil, smstest.TwilioError(400, 21211), "HTTP 400: error 21211: Refused", true},
		{"twilio", smstest.Twilio, nil, reply(502, "<html>\n<h1>Bad Gateway</h1>"), "HTTP 502: <html> <h1>Bad Gateway</h1>", false},
		{"twilio", smstest.Twilio, nil, reply(300, "{}"), "HTTP 300: {}", false},
		{"twilio", smstest.Twilio, nil, reply(201, "{}"), "HTTP 201: {}", false},
	}
	for _, n := range []int{21635, 21268, 21266, 21265} {
		answers = append(answers, answer{"twilio", smstest.Twilio, nil, smstest.TwilioError(400, n), fmt.Sprintf("HTTP 400: error %d: Refused", n), true})
	}
	for _, sentence := range []string{
		"Missing required parameters", "User isn't active", "You don't have permission to use API",
		"User can't perform this action", "Invalid optional parameters", "Sorry, Internal Error",
	} {
		answers = append(answers, answer{"syriatel", smstest.Syriatel, nil, reply(200, sentence), "HTTP 200: " + sentence, false})
	}

	for _, tc := range answers {
		t.Run(tc.provider+" "+tc.want, func(t *testing.T) {
			t.Parallel()
			server := tc.start(t)
			server.Set(tc.mode)
			_, err := newRouter(t, server.Configure, tc.change).Send(t.Context(), tc.provider, message(arabic))

			var got string
			if err != nil {
				got = err.Error()
			}
			if got != tc.want || failure.IsFinal(err) != tc.final {
				t.Errorf("got %q (final: %t), want %q (final: %t)", got, failure.IsFinal(err), tc.want, tc.final)
			}
		})
	}
}

func TestTelegramRefusesANoticeWithoutARequest(t *testing.T) {
	t.Parallel()
	server := smstest.Telegram(t)
	_, err := newRouter(t, server.Configure).Send(t.Context(), "telegram", sms.Message{To: syrian, Text: "Replaced"})
	if !failure.IsFinal(err) || server.Requests() != 0 {
		t.Errorf("got %v after %d requests", err, server.Requests())
	}
}

// The signature is the one that docs/guides/delivery.md shows, computed with openssl.
func TestWebhookSignsTheTimestampAndTheBody(t *testing.T) {
	t.Parallel()
	type request struct{ body, id, timestamp, signature string }
	const body = `{"to":"+963944123456","text":"Code 482913"}`

	for secret, want := range map[string]request{
		"":          {body, "m1", "", ""},
		"my-secret": {body, "m1", "1767355200", "sha256=5cb353f10cc9f6ab38428a743ff17fd57104c1212db630007484e960574e37ff"},
	} {
		server, seen := smstest.Webhook(t), make(chan request, 1)
		server.Set(func(_ http.ResponseWriter, r *http.Request) bool {
			raw, _ := io.ReadAll(r.Body)
			seen <- request{string(raw), r.Header.Get("X-Miftah-Message-Id"), r.Header.Get("X-Miftah-Timestamp"), r.Header.Get("X-Miftah-Signature")}
			return true
		})
		router := newRouter(t, server.Configure, func(c *sms.Config) { c.Webhook.Secret = secret })
		if _, err := router.Send(t.Context(), "webhook", message("Code "+code)); err != nil {
			t.Fatal(err)
		}
		if got := <-seen; got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
