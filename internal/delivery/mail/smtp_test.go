package mail_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/mail"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
)

func TestEachKindOfLoginWorksAndItsRefusalIsFinal(t *testing.T) {
	t.Parallel()
	for _, mechanism := range []string{"PLAIN", "LOGIN", "CRAM-MD5"} {
		for _, security := range []string{"starttls", "none"} {
			server := mailtest.StartWith(t, security, mailtest.Login(mechanism))
			m, _ := newMailer(t, server.Config, nil)
			if err := m.Deliver(t.Context(), letter()); err != nil {
				t.Errorf("%s over %s: %v", mechanism, security, err)
			}

			server.Config.Password = "hunter2-old"
			m, _ = newMailer(t, server.Config, nil)
			err := m.Deliver(t.Context(), letter())
			if !failure.IsFinal(err) || !strings.Contains(err.Error(), "535") || strings.Contains(err.Error(), "hunter2") || len(server.Messages()) != 1 {
				t.Errorf("%s over %s, with a wrong password: %v", mechanism, security, err)
			}
		}
	}
}

func TestTheGreetingIsAFullName(t *testing.T) {
	t.Parallel()
	server := mailtest.Start(t)
	for i, tc := range []struct{ helo, publicURL, from, want string }{
		{"mx.example.net", "https://auth.example.org", mailtest.From, "mx.example.net"},
		{"", "https://Auth.example.org:8443/id", mailtest.From, "auth.example.org"},
		{"", "http://localhost:8090", mailtest.From, "example.com"},
		{"", "http://192.168.1.5", "a@مثال.example", "xn--mgbh0fb.example"},
		{"", "", "root@box", "[127.0.0.1]"},
	} {
		config := server.Config
		config.HELO, config.PublicURL, config.From = tc.helo, tc.publicURL, tc.from
		m, _ := newMailer(t, config, nil)
		if err := m.Deliver(t.Context(), letter()); err != nil {
			t.Fatal(err)
		}
		if got := server.Wait(i + 1).Greeting; got != tc.want {
			t.Errorf("%+v: got %s", tc, got)
		}
	}

	if _, err := mail.New(nil, mail.Config{HELO: "two words"}, nil); err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_SMTP_HELO") {
		t.Errorf("got %v", err)
	}
}

func TestANonASCIIAddressTravelsAsTheServerCanTakeIt(t *testing.T) {
	t.Parallel()
	for _, tc := range []struct {
		options  []mailtest.Option
		to, want string // no want means a final refusal
	}{
		{nil, "rana@مثال.example", "rana@xn--mgbh0fb.example"},
		{nil, "رنا@example.com", ""},
		{[]mailtest.Option{mailtest.UTF8}, "رنا@مثال.example", "رنا@xn--mgbh0fb.example"},
	} {
		server := mailtest.StartWith(t, "starttls", tc.options...)
		m, _ := newMailer(t, server.Config, nil)
		message := letter()
		message.To[0].Address = tc.to
		err := m.Deliver(t.Context(), message)

		switch got := server.Messages(); {
		case tc.want == "":
			if !failure.IsFinal(err) || !strings.Contains(err.Error(), "SMTPUTF8") || len(got) != 0 {
				t.Errorf("%s: got %v", tc.to, err)
			}
		case err != nil || !slices.Equal(got[0].To, []string{tc.want}) || !strings.Contains(got[0].Header.Get("To"), tc.want):
			t.Errorf("%s: got %+v, %v", tc.to, got, err)
		}
	}
}
