package outbox

import (
	"errors"
	"fmt"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Accounts is what the queues ask about the account of a webhook or a push.
type Accounts interface {
	// Exists is false once an account has been purged.
	Exists(app core.App, userID string) (bool, error)

	// PushToken gives a device's token, or the reason why it must get nothing now.
	PushToken(app core.App, userID, deviceID string, important bool) (token, whyNot string, err error)

	// SwitchOff stops pushes to a token that is dead.
	SwitchOff(app core.App, token string) error
}

// openQueues makes a queue for each channel that is set up.
func (o *Outbox) openQueues() error {
	o.backlogs = map[string]*queue{}
	o.app.OnRecordUpdate("outbox").BindFunc(o.onEdit)
	return errors.Join(o.openWebhooks(), o.openPush())
}

func (o *Outbox) open(q queue) {
	q.woken = make(chan struct{}, 1)
	o.backlogs[q.channel] = &q
}

// put stores a message in the caller's transaction. Whichever process serves sends it.
func (o *Outbox) put(tx core.App, channel, userID, kind string, payload []byte) error {
	q, now := o.backlogs[channel], o.opts.Now()
	if q == nil {
		return fmt.Errorf("outbox: the %s channel is not set up", channel)
	}
	err := store.Exec(tx, `INSERT INTO outbox (id, recipient, channel, kind, payload, state, history, expires, due, created, updated)
		VALUES (?1, ?2, ?3, ?4, ?5, 'waiting', '[]', ?6, ?7, ?7, ?7)`,
		core.GenerateDefaultRandomId(), userID, channel, kind, string(payload), store.Time(now.Add(q.life)), store.Time(now))
	if err != nil {
		return fmt.Errorf("outbox: store the %s: %w", channel, err)
	}
	q.wakeAfter(tx)
	return nil
}

func (q *queue) wakeAfter(tx core.App) {
	if !tx.IsTransactional() {
		q.wake()
		return
	}
	tx.TxInfo().OnComplete(func(error) error {
		q.wake()
		return nil
	})
}

// Forget erases the webhooks and pushes of an account that is being purged.
// A webhook that can still be sent stays until it has finished.
func (o *Outbox) Forget(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM outbox WHERE recipient = ? AND NOT (state = 'waiting' AND channel = 'webhook' AND ?)",
		userID, o.backlogs[channelWebhook] != nil)
}

// onEdit lets the dashboard change only the state of a webhook or a push, since
// ours is the signature on what it says. One that is saved as waiting starts afresh.
func (o *Outbox) onEdit(e *core.RecordEvent) error {
	stored := e.Record.Original()
	channel := stored.GetString("channel")
	e.Record.Set("due", "")
	if !isQueued(channel) {
		if isQueued(e.Record.GetString("channel")) {
			e.Record.Set("channel", channel)
		}
		return e.Next()
	}

	for _, name := range []string{"recipient", "channel", "kind", "payload", "provider", "ref", "attempts", "error", "history", "expires"} {
		e.Record.SetRaw(name, stored.GetRaw(name))
	}
	if e.Record.GetString("state") != string(stateWaiting) {
		return e.Next()
	}

	now := o.opts.Now()
	e.Record.Set("due", now)
	if q := o.backlogs[channel]; q != nil {
		e.Record.Set("expires", now.Add(q.life))
		defer q.wakeAfter(e.App)
	}
	return e.Next()
}

func isQueued(channel string) bool { return channel == channelWebhook || channel == channelPush }
