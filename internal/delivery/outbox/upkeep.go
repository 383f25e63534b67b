package outbox

import (
	"errors"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/tools/types"
)

const keepFor = 30 * 24 * time.Hour

// Stats describes the messages that no provider has accepted yet.
type Stats struct {
	Waiting   int
	OldestAge time.Duration
}

// Stats counts the waiting messages.
func (o *Outbox) Stats() (Stats, error) {
	var stats Stats
	var oldest types.DateTime
	err := o.app.DB().Select("COUNT(*)", "MIN(created)").From("outbox").
		Where(dbx.HashExp{"state": stateWaiting}).Row(&stats.Waiting, &oldest)
	if err == nil && stats.Waiting > 0 {
		stats.OldestAge = max(o.opts.Now().Sub(oldest.Time()), 0)
	}
	return stats, err
}

// Sweep deletes the finished messages that are more than 30 days old.
func (o *Outbox) Sweep() error {
	_, err := o.app.DB().Delete("outbox", dbx.And(
		dbx.In("state", stateSent, stateDelivered, stateFailed, stateDropped),
		dbx.NewExp("created < {:cutoff}", dbx.Params{"cutoff": dateTime(o.opts.Now().Add(-keepFor))}),
	)).Execute()
	return errors.Join(err, o.wipeExpiredCodes())
}
