package outbox

import (
	"context"
	netmail "net/mail"
	"time"

	"github.com/pocketbase/pocketbase/tools/mailer"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// send words a message and makes one attempt.
func (o *Outbox) send(ctx context.Context, provider string, r *row, code string) (ref string, err error) {
	if channelOf(r.Recipient) == channelSMS {
		return o.router.Send(ctx, provider, sms.Message{
			ID: r.ID, To: r.Recipient, Text: o.texts.SMS(r.Kind, r.Locale, code),
			Code: code, Locale: r.Locale, Expires: r.Expires.Time(),
		})
	}

	email := o.texts.Email(r.Kind, r.Locale, code)
	return "", o.mailer.Deliver(ctx, &mailer.Message{
		To:      []netmail.Address{{Address: r.Recipient}},
		Subject: email.Subject, Text: email.Text, HTML: email.HTML,
		Headers: map[string]string{"Auto-Submitted": "auto-generated"},
	}, code)
}

// Probe sends a sign-in message with a code that opens nothing, through one
// provider of the recipient's Route. It stores nothing and does not retry.
func (o *Outbox) Probe(ctx context.Context, provider, to, locale, code string) (ref string, err error) {
	now := o.opts.Now()
	r := newRow(Message{To: to, Kind: compose.KindSignIn, Locale: locale, Expires: now.Add(5 * time.Minute)}, now)
	if ref, err = o.send(ctx, provider, r, code); err == nil && o.queues(r, provider) {
		err = o.awaitDeparture(ctx, provider, ref)
	}
	return ref, err
}
