package mail

import (
	"context"

	gomail "github.com/wneessen/go-mail"
)

// Reach greets the SMTP server and checks its certificate. It neither logs in nor sends.
func (m *Mailer) Reach(ctx context.Context) error {
	s := m.server()
	if s == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	guest := *s
	guest.username = ""
	client, err := gomail.NewClient(guest.host, guest.options(ctx)...)
	if err != nil {
		return err
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err == nil {
		_ = client.CloseWithSMTPClient(session) // it has shown what it was for
	}
	return err
}
