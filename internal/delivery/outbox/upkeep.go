package outbox

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const keepFor = 30 * 24 * time.Hour

// Stats describes the codes and notices that no provider has accepted yet.
type Stats struct {
	Waiting   int
	OldestAge time.Duration
}

// Stats counts the waiting codes and notices.
func (o *Outbox) Stats() (Stats, error) {
	var stats Stats
	var oldest types.DateTime
	err := o.app.DB().Select("COUNT(*)", "MIN(created)").From("outbox").
		Where(dbx.NewExp("state = 'waiting' AND "+ofCodes)).Row(&stats.Waiting, &oldest)
	if err == nil && stats.Waiting > 0 {
		stats.OldestAge = max(o.opts.Now().Sub(oldest.Time()), 0)
	}
	return stats, err
}

// Queues names those of the channels webhook and push that are set up.
func (o *Outbox) Queues() []string { return slices.Sorted(maps.Keys(o.backlogs)) }

// Backlog counts the waiting messages of one of the Queues.
func (o *Outbox) Backlog(channel string) (int, error) {
	return store.First(o.app, store.Column[int], "SELECT count(*) FROM outbox WHERE state = 'waiting' AND channel = ?", channel)
}

// Sweep deletes the finished messages that are more than 30 days old, and those
// that have been due for as long, in a channel that is no longer set up.
func (o *Outbox) Sweep() error {
	// Every value is spelled out, so that the index leads straight to the old rows.
	const (
		finished = "state IN ('sent', 'delivered', 'failed', 'dropped') AND channel IN ('sms', 'email', '', 'webhook', 'push') AND due = '' AND created < ?"
		stranded = "state IN ('waiting', 'sent', 'delivered', 'failed', 'dropped') AND channel IN ('webhook', 'push') AND due > '' AND due < ?"
	)
	cutoff := store.Time(o.opts.Now().Add(-keepFor))
	return errors.Join(
		store.Sweep(o.app, "outbox", "rowid", finished, cutoff),
		store.Sweep(o.app, "outbox", "rowid", stranded, cutoff),
		o.wipeExpiredCodes(),
	)
}
