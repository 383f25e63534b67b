package overview

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// countedUpTo bounds the reading of a backlog, which a dead receiver can make as long as it likes.
	countedUpTo = 10_000

	// longestTried is a little more than the time for which any message is tried.
	longestTried = 4 * day
)

// queue is one channel of the outbox.
type queue struct {
	Channel string    `json:"channel"`
	Waiting int       `json:"waiting"`
	Since   time.Time `json:"waiting_since,omitzero"`
	Failed  int       `json:"failed"` // in the last 24 hours
	Capped  bool      `json:"capped"` // a count stopped at countedUpTo
	Error   string    `json:"error,omitzero"`
}

// queues lists SMS and email, and the other channels if they hold anything.
func queues(app core.App, now time.Time) (all []queue, err error) {
	for _, channel := range []string{"sms", "email", "webhook", "push"} {
		q, used := queue{Channel: channel}, channel == "sms" || channel == "email"
		if !used {
			used, err = store.First(app, store.Column[bool],
				"SELECT EXISTS (SELECT 1 FROM outbox WHERE state IN ('waiting', 'sent', 'failed', 'dropped') AND channel = ?)", channel)
		}
		if used {
			err = q.read(app, now)
			all = append(all, q)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// read keeps the latest error of a message that has failed, or that waits to be tried again.
func (q *queue) read(app core.App, now time.Time) error {
	type part struct {
		count       int
		at, problem string
	}
	scan := func(row store.Row) (p part, err error) {
		err = row.Scan(&p.count, &p.at, &p.problem)
		return p, err
	}
	// SQLite takes a bare column from the row that gave the max.
	const latest = "SELECT count(*), coalesce(max(iif(error = '', '', updated)), ''), coalesce(error, '') FROM "

	waiting, err := store.First(app, scan,
		latest+"(SELECT updated, error FROM outbox WHERE state = 'waiting' AND channel = ? ORDER BY due DESC LIMIT ?)", q.Channel, countedUpTo)
	if err != nil {
		return err
	}
	failed, err := store.First(app, scan, latest+`(SELECT updated, error FROM outbox
		WHERE state IN ('failed', 'dropped') AND channel = ? AND due = '' AND created > ? AND updated > ? AND `+gaveUp+" LIMIT ?)",
		q.Channel, store.Time(now.Add(-longestTried)), store.Time(now.Add(-day)), countedUpTo)
	if err != nil {
		return err
	}
	q.Waiting, q.Failed, q.Error = waiting.count, failed.count, waiting.problem
	q.Capped = max(q.Waiting, q.Failed) == countedUpTo
	if failed.at > waiting.at {
		q.Error = failed.problem
	}

	since, err := store.First(app, store.Column[store.Time],
		"SELECT coalesce(min(created), '') FROM (SELECT created FROM outbox WHERE state = 'waiting' AND channel = ? LIMIT ?)", q.Channel, countedUpTo)
	q.Since = time.Time(since)
	return err
}
