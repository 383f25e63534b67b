// Package mail sends all email, PocketBase's own included, through go-mail:
// to the server in the environment, else to the one in the dashboard, else to
// the console.
package mail

import (
	"context"
	"fmt"
	"io"
	netmail "net/mail"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"
	"github.com/pocketbase/pocketbase/tools/mailer"
)

// The names of the two ways in which email leaves.
const (
	SMTP    = "smtp"
	Console = "console"
)

// Mailer sends email. It is a PocketBase mailer too.
type Mailer struct {
	app     core.App
	config  Config
	fixed   *server // from the environment; nil when that names none
	console io.Writer
}

// New checks the settings, and names the variable at fault in its errors. The
// console must be safe for concurrent use.
func New(app core.App, config Config, console io.Writer) (*Mailer, error) {
	fixed, err := config.server()
	if err != nil {
		return nil, err
	}
	return &Mailer{app, config, fixed, console}, nil
}

// Bind takes over the mail that PocketBase sends. It runs early, so that a
// developer's hook can still choose another mailer.
func (m *Mailer) Bind() {
	m.app.OnMailerSend().Bind(&hook.Handler[*core.MailerEvent]{
		Id:       "miftahMailer",
		Priority: -1000,
		Func: func(e *core.MailerEvent) error {
			e.Mailer = m
			return e.Next()
		},
	})
}

// Provider gives SMTP or Console, whichever is in use now.
func (m *Mailer) Provider() string {
	if m.server() == nil {
		return Console
	}
	return SMTP
}

// server is looked up for each message: the dashboard's can change at any time.
func (m *Mailer) server() *server {
	if m.fixed != nil {
		return m.fixed
	}
	return m.config.dashboardServer(m.app.Settings())
}

// Send implements PocketBase's mailer.Mailer.
func (m *Mailer) Send(message *mailer.Message) error {
	return m.Deliver(context.Background(), message)
}

// Deliver sends one message. Its error holds neither the SMTP password nor
// any of the given secrets.
func (m *Mailer) Deliver(ctx context.Context, message *mailer.Message, secrets ...string) error {
	if s := m.server(); s != nil {
		return s.deliver(ctx, message, secrets)
	}

	text := strings.Join(strings.Fields(plainText(message)), " ")
	_, err := fmt.Fprintf(m.console, "Email to %s: %s\n", strings.Join(bare(message.To), ", "), text)
	return err
}

func bare(addresses []netmail.Address) []string {
	all := make([]string, len(addresses))
	for i, a := range addresses {
		all[i] = a.Address
	}
	return all
}
