package outbox

import (
	"context"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/webhook"
)

func (o *Outbox) openWebhooks() (err error) {
	if o.receiver, err = webhook.New(o.opts.Config.Webhook, o.opts.Now); o.receiver == nil {
		return err
	}
	o.open(queue{
		channel: channelWebhook, provider: "receiver", name: "MIFTAH_WEBHOOK_URL", life: 3 * 24 * time.Hour,
		waits: []time.Duration{5 * time.Second, 30 * time.Second, 2 * time.Minute, 10 * time.Minute, 30 * time.Minute, time.Hour, 4 * time.Hour},
		reach: o.receiver.Reach,
		// Even one whose three days passed in a backlog gets an attempt.
		send: func(ctx context.Context, r *row) (string, error) { return "", o.receiver.Send(ctx, r.ID, r.Payload) },
	})
	return nil
}

// HasWebhooks reports whether a receiver is set up.
func (o *Outbox) HasWebhooks() bool { return o.receiver != nil }

// WantsWebhook reports whether there is a receiver for a type of event.
func (o *Outbox) WantsWebhook(t webhook.Type) bool { return o.receiver != nil && o.receiver.Wants(t) }

// EnqueueWebhook stores an event of an account in the transaction of its cause.
func (o *Outbox) EnqueueWebhook(tx core.App, userID string, t webhook.Type, body []byte) error {
	return o.put(tx, channelWebhook, userID, string(t), body)
}
