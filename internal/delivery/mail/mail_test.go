package mail_test

import (
	"context"
	"io"
	"net"
	netmail "net/mail"
	"slices"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/mailer"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/mail"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
)

func newMailer(t *testing.T, config mail.Config, console io.Writer) (*mail.Mailer, core.App) {
	t.Helper()
	app := core.NewBaseApp(core.BaseAppConfig{DataDir: t.TempDir()})
	m, err := mail.New(app, config, console)
	if err != nil {
		t.Fatal(err)
	}
	m.Bind()
	return m, app
}

func letter() *mailer.Message {
	return &mailer.Message{
		To:      []netmail.Address{{Address: "rana@example.com"}},
		Subject: "رمز الدخول", Text: "رمزك\n\n482913", HTML: `<p dir="rtl">رمزك 482913</p>`,
	}
}

func TestMailArrivesOverEachKindOfConnection(t *testing.T) {
	t.Parallel()
	for security, encrypted := range map[string]bool{"starttls": true, "tls": true, "none": false} {
		server := mailtest.StartWith(t, security)
		m, _ := newMailer(t, server.Config, nil)
		want := letter()
		if err := m.Deliver(t.Context(), want); err != nil {
			t.Fatalf("%s: %v", security, err)
		}

		got := server.Wait(1)
		if got.Encrypted != encrypted || got.From != mailtest.From || !slices.Equal(got.To, []string{"rana@example.com"}) ||
			got.Subject != want.Subject || got.Text != want.Text || got.HTML != want.HTML ||
			!strings.HasSuffix(got.Header.Get("Message-Id"), "@example.com>") {
			t.Errorf("%s: got %+v", security, got)
		}
	}
}

func TestSMTPFailuresNameTheCauseAndNoSecret(t *testing.T) {
	t.Parallel()
	for want, tc := range map[string]struct {
		security string
		spoil    func(*mailtest.Server)
		final    bool
	}{
		"[redacted] is the wrong password": {"starttls", func(s *mailtest.Server) { s.Config.Password = "hunter2-old" }, true},
		"unknown authority":                {"starttls", func(s *mailtest.Server) { s.Config.Trust.CAFile = "" }, false},
		"does not match MIFTAH_SMTP_PIN":   {"tls", func(s *mailtest.Server) { s.Config.Trust.Pin = strings.Repeat("A", 43) + "=" }, false},
		"does not support STARTTLS":        {"none", func(s *mailtest.Server) { s.Config.TLS = "" }, false},
		"try [redacted] later":             {"starttls", func(s *mailtest.Server) { s.Refuse(451, "try 482913 later") }, false},
		"looks like spam":                  {"starttls", func(s *mailtest.Server) { s.RefuseContent(554, "looks like spam") }, true},
		"the disk is full":                 {"starttls", func(s *mailtest.Server) { s.RefuseContent(452, "the disk is full") }, false},
		"no such user":                     {"starttls", func(s *mailtest.Server) { s.Refuse(550, "no such user") }, true},
	} {
		server := mailtest.StartWith(t, tc.security)
		tc.spoil(server)
		m, _ := newMailer(t, server.Config, nil)

		err := m.Deliver(t.Context(), letter(), "482913")
		if err == nil || !strings.Contains(err.Error(), want) || failure.IsFinal(err) != tc.final || len(server.Messages()) != 0 {
			t.Errorf("got %v (final: %t), want %q", err, failure.IsFinal(err), want)
		}
	}
}

func TestASilentServerIsLeftWhenTheContextEnds(t *testing.T) {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			cancel()
			_, _ = io.Copy(io.Discard, conn)
		}
	}()

	m, _ := newMailer(t, mail.Config{Host: "127.0.0.1", Port: listener.Addr().(*net.TCPAddr).Port, From: mailtest.From}, nil)
	if err := m.Deliver(ctx, letter()); err == nil || err.Error() != "context canceled" {
		t.Errorf("got %v", err)
	}
}

func TestTextCannotAddAHeader(t *testing.T) {
	t.Parallel()
	server := mailtest.Start(t)
	m, _ := newMailer(t, server.Config, nil)

	message := letter()
	message.Subject = "Hi\r\nX-Added: yes"
	message.To[0].Name = "Rana\r\nX-Added: yes"
	if err := m.Deliver(t.Context(), message); err != nil {
		t.Fatal(err)
	}
	if got := server.Wait(1); got.Header.Get("X-Added") != "" {
		t.Errorf("got %v", got.Header)
	}
}

func TestPocketBaseMailGoesToTheEnvironmentThenTheDashboardThenTheConsole(t *testing.T) {
	t.Parallel()
	const text = "Hello,\nReset (https://example.com/r?a=1&b=2)"
	send := func(app core.App) {
		t.Helper()
		err := app.NewMailClient().Send(&mailer.Message{
			From:        netmail.Address{Address: "support@example.com"},
			To:          []netmail.Address{{Address: "admin@example.com"}},
			Bcc:         []netmail.Address{{Address: "audit@example.com"}},
			HTML:        `<style>p{}</style><p>Hello,</p> <p><a href="https://example.com/r?a=1&amp;b=2">Reset</a></p>`,
			Attachments: map[string]io.Reader{"notes.txt": strings.NewReader("notes")},
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	fromEnv, fromDashboard := mailtest.Start(t), mailtest.StartWith(t, "none")
	dashboard := core.SMTPConfig{Enabled: true, Host: "127.0.0.1", Port: fromDashboard.Config.Port, Username: mailtest.Username, Password: mailtest.Password}

	var console strings.Builder
	_, app := newMailer(t, mail.Config{}, &console)
	send(app)
	app.Settings().SMTP = dashboard
	send(app)
	_, app = newMailer(t, fromEnv.Config, &console)
	app.Settings().SMTP = dashboard
	send(app)

	if want := "Email to admin@example.com: Hello, Reset (https://example.com/r?a=1&b=2)\n"; console.String() != want {
		t.Errorf("the console got %q", console.String())
	}
	for from, server := range map[string]*mailtest.Server{mailtest.From: fromEnv, "support@example.com": fromDashboard} {
		got := server.Wait(1)
		if len(server.Messages()) != 1 || got.From != from || got.Text != text || len(got.To) != 2 ||
			got.Header.Get("Bcc") != "" || !slices.Equal(got.Files, []string{"notes.txt"}) {
			t.Errorf("got %+v", server.Messages())
		}
	}
}
