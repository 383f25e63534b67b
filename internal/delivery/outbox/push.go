package outbox

import (
	"context"
	"encoding/json/v2"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/push"
)

// Push is a notification for one device. It names the device's record, not its
// token, so that what has become of the device counts when it leaves.
type Push struct {
	push.Message
	Device    string `json:"device"`
	Important bool   `json:"important,omitzero"`
}

func (o *Outbox) openPush() error {
	fcm, err := push.New(o.opts.Config.Push, o.opts.Now)
	if fcm == nil {
		return err
	}
	o.open(queue{
		channel: channelPush, provider: "fcm", name: "FCM", life: noticeLife,
		waits: []time.Duration{10 * time.Second, 30 * time.Second, 2 * time.Minute, 10 * time.Minute, time.Hour},
		reach: fcm.Reach,
		send:  func(ctx context.Context, r *row) (string, error) { return o.sendPush(ctx, fcm, r) },
	})
	return nil
}

// HasPush reports whether FCM is set up.
func (o *Outbox) HasPush() bool { return o.backlogs[channelPush] != nil }

// EnqueuePush stores a notification in the caller's transaction.
func (o *Outbox) EnqueuePush(tx core.App, userID string, p Push) error {
	payload, err := json.Marshal(p, json.Deterministic(true))
	if err != nil {
		return err
	}
	return o.put(tx, channelPush, userID, "push", payload)
}

func (o *Outbox) sendPush(ctx context.Context, fcm *push.Sender, r *row) (ref string, err error) {
	var p Push
	if err := json.Unmarshal(r.Payload, &p); err != nil {
		return "", unwanted("its payload cannot be read")
	}
	if o.lifeLeft(r) <= 0 {
		return "", unwanted("expired before it was sent")
	}
	token, whyNot, err := o.opts.Accounts.PushToken(o.app, r.Recipient, p.Device, p.Important)
	if err != nil {
		return "", err
	}
	if whyNot != "" {
		return "", unwanted(whyNot)
	}

	if ref, err = fcm.Send(ctx, token, p.Message); !errors.Is(err, push.ErrDeadToken) {
		return ref, err
	}
	return "", failure.Final(errors.Join(err, o.opts.Accounts.SwitchOff(o.app, token)))
}
