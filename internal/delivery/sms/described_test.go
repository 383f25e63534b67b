package sms_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

// describe reads settings, given without MIFTAH_SMS_HTTP_MY_GATE_, as those of the sender my_gate.
func describe(settings ...string) func(*sms.Config) {
	variables := map[string]string{}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		variables["MIFTAH_SMS_HTTP_MY_GATE_"+name] = value
	}
	return func(c *sms.Config) { c.Described = sms.ReadDescribed(variables) }
}

func TestPlaceholdersAreEscapedForWhereTheyStand(t *testing.T) {
	t.Parallel()
	const text, inURL = "é \"a\"&<b>/\n{code}", "%C3%A9%20%22a%22%26%3Cb%3E%2F%0A%7Bcode%7D"
	for want, settings := range map[string][]string{
		"GET /" + inURL + "?to=%2B963944123456&m=" + inURL + "&from=My%20%C3%A9|||": {"URL=/{text}?to={to}&m={text}&from=My é"},
		"POST /|application/x-www-form-urlencoded||n=963944123456&m=" + inURL + "&ref=m1": {
			"URL=/", "BODY=n={to_digits}&m={text}&ref={id}"},
		`PUT /|application/json||{"n":963944123456,"m":"é \"a\"\u0026\u003cb\u003e/\n{code}","c":"482913"}`: {
			"URL=/", "METHOD=put", `BODY={"n":{to_digits},"m":"{text}","c":"{code}"}`},
		"POST /|text/xml||<s to=\"+963944123456\">é &#34;a&#34;&amp;&lt;b&gt;/\n{code}</s>": {
			"URL=/", "HEADERS=content-type: text/xml", `BODY=<s to="{to}">{text}</s>`},
		"POST /963944123456|text/plain; charset=utf-8|é \"a\"&<b>/ {code}|" + text: {
			"URL=/{to_digits}", "HEADERS=X-Key: k\\nX-Other: o\r\nX-Text: {text}", "BODY={text}"},
	} {
		server, seen := smstest.Webhook(t), make(chan string, 1)
		server.Set(func(_ http.ResponseWriter, r *http.Request) bool {
			body, _ := io.ReadAll(r.Body)
			seen <- fmt.Sprintf("%s %s|%s|%s|%s", r.Method, r.RequestURI, r.Header.Get("Content-Type"), r.Header.Get("X-Text"), body)
			return true
		})
		settings[0] = strings.Replace(settings[0], "=", "="+server.URL, 1)
		if _, err := newRouter(t, describe(settings...), routes("SY=my_gate")).Send(t.Context(), "my_gate", message(text)); err != nil {
			t.Fatal(err)
		}
		if got := <-seen; got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestADescribedSenderJudgesTheReplyAndHidesItsKeys(t *testing.T) {
	t.Parallel()
	server := smstest.Webhook(t)
	router := newRouter(t, describe("URL="+server.URL+"/hunter2path?k=hunter2query", "HEADERS=Authorization: Bearer hunter2header",
		`BODY={"key":"hunter2body","to":"{to}","code":"{code}"}`, `SUCCESS=^OK {to} \d{2}$`))
	send := func(mode smstest.Mode, m sms.Message) error {
		server.Set(mode)
		_, err := router.Send(t.Context(), "my_gate", m)
		return err
	}

	if err := send(smstest.Reply(200, "OK "+syrian+" 17\n"), message(arabic)); err != nil {
		t.Error(err)
	}
	for _, mode := range []smstest.Mode{smstest.Reply(200, "No credit"), smstest.Reply(500, "OK "+syrian+" 17"), smstest.Echo} {
		if err := send(mode, message(arabic)); err == nil || failure.IsFinal(err) || strings.Contains(err.Error(), "hunter2") || strings.Contains(err.Error(), code) {
			t.Errorf("got %v", err)
		}
	}
	if err := send(smstest.OK, sms.Message{To: syrian, Text: "Replaced"}); !failure.IsFinal(err) || server.Requests() != 4 {
		t.Errorf("a notice, which has no code: %v", err)
	}
}

func TestAPresetsKeyMayBeGivenInTheURLOrAHeader(t *testing.T) {
	t.Parallel()
	ultraMsg, traccar := smstest.UltraMsg(t), smstest.Traccar(t)
	for server, settings := range map[*smstest.Server][]string{
		ultraMsg: {"PRESET=UltraMsg", "URL=" + ultraMsg.URL + "/instance7/messages/chat?token=hunter2+%26%22%2F%2B%C3%A9"},
		traccar:  {"PRESET=traccar", "URL=" + traccar.URL, "HEADERS=authorization: " + smstest.Password},
	} {
		if _, err := newRouter(t, describe(settings...)).Send(t.Context(), "my_gate", message(arabic)); err != nil || len(server.Messages()) != 1 {
			t.Errorf("%s: %v", settings[0], err)
		}
	}
}

func TestABadDescriptionIsNamedAndNoSecretRepeated(t *testing.T) {
	t.Parallel()
	const url = "URL=" + nowhere + "/hunter2?to={to}&m={text}"
	for want, settings := range map[string][]string{
		"URL is required":          {"PRESET=greenapi"},
		"URL: want":                {"URL=https://{to}.invalid/hunter2"},
		"URL: {phone} is none":     {url + "&n={phone}"},
		"PRESET: want one of":      {url, "PRESET=other"},
		"TOKEN is required":        {url, "PRESET=traccar"},
		"METHOD":                   {url, "METHOD=SEND"},
		"HEADERS":                  {url, "HEADERS=Bearer hunter2"},
		"BODY is not valid JSON":   {url, `BODY={"key":"hunter2","code":{code}}`},
		"BODY, or the URL, must h": {"URL=" + nowhere, "BODY=m={text}"},
		"BODY, or the URL, must":   {"URL=" + nowhere, "BODY=n={to}"},
		"SUCCESS":                  {url, "SUCCESS=("},
		"PIN":                      {url, "PIN=hunter2"},
	} {
		var config sms.Config
		describe(settings...)(&config)
		_, err := sms.NewRouter(config, sms.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_SMS_HTTP_MY_GATE_"+want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v, want %s", settings, err, want)
		}
	}

	for _, name := range []string{"console", "twilio", "webhook"} {
		config := sms.Config{Webhook: sms.WebhookConfig{URL: nowhere}, Described: []sms.DescribedConfig{{Name: name, URL: nowhere + "/{to}/{text}"}}}
		if _, err := sms.NewRouter(config, sms.Options{}); err == nil || !strings.Contains(err.Error(), "has that name") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
