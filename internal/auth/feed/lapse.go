package feed

import (
	"context"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/webhook"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// toldUntil is the time, in Unix milliseconds, up to which lapses have been told.
	toldUntil store.Counter = "lapsed_bans"

	// lapseMemory keeps a receiver that is newly set up from hearing of every ban there ever was.
	lapseMemory = 3 * 24 * time.Hour
)

// SweepBans tells of the timed bans that have lapsed, which no write marks.
func (f *Feed) SweepBans(ctx context.Context, app core.App) error {
	if !f.outbox.WantsWebhook(webhook.UserUnbanned) {
		return nil
	}
	return store.Tx(app, func(tx core.App) error {
		told, err := toldUntil.Value(tx)
		if err != nil {
			return err
		}
		now, since := f.now(), time.UnixMilli(told)
		if told == 0 {
			since = now.Add(-lapseMemory)
		}
		lapsed, err := store.All(tx, store.Column[string],
			"SELECT id FROM users WHERE is_banned = TRUE AND banned_until > ? AND banned_until <= ?", store.Time(since), store.Time(now))
		for _, id := range lapsed {
			err = errors.Join(err, f.tell(ctx, tx, webhook.UserUnbanned, id, details{}))
		}
		return errors.Join(err, toldUntil.Raise(tx, now.UnixMilli()))
	})
}
