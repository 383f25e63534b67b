package outbox

import (
	"errors"
	"math/rand/v2"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/webhook"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// keptAttempts bounds the history of a message that is sent again and again.
const keptAttempts = 50

// unwanted is the reason why a queue's message was not offered to its provider.
type unwanted string

func (u unwanted) Error() string { return string(u) }

// outcome is how one send ended.
type outcome struct {
	row *row
	at  time.Time
	ref string
	err error
	cut bool // short by Stop, which is no fault of the provider
}

// land stores, in one transaction, the outcomes of all the sends that have ended.
// If the database refuses, only the write is repeated.
func (s *shift) land(first outcome) {
	ended := []outcome{first}
	for len(s.landed) > 0 {
		ended = append(ended, <-s.landed)
	}
	var rows []*row
	for _, out := range ended {
		delete(s.flying, out.row.ID)
		if !out.cut {
			s.judge(out)
			rows = append(rows, out.row)
		}
	}

	for round := 0; len(rows) > 0 && s.onDuty(); round++ {
		err := s.app.RunInTransaction(func(tx core.App) (err error) {
			for _, r := range rows {
				err = errors.Join(err, s.keep(tx, r))
			}
			return err
		})
		if err == nil {
			return
		}
		s.app.Logger().Error("The outbox cannot store a message's outcome", "channel", s.channel, "error", err.Error())
		if !s.pause(s.backOff(min(round, 5))) {
			return
		}
	}
}

// judge writes an outcome to its row, and picks the time of the next attempt.
func (s *shift) judge(out outcome) {
	r := out.row
	r.Due, r.Updated = types.DateTime{}, dateTime(out.at)
	if why, ok := errors.AsType[unwanted](out.err); ok {
		r.State, r.Error = stateDropped, string(why)
		return
	}

	wait := s.waits[min(s.round(r), len(s.waits)-1)]
	r.note(out.at, s.provider, out.ref, false, out.err)
	r.History = r.History[max(len(r.History)-keptAttempts, 0):]
	if out.err == nil {
		s.failures = 0
		return
	}

	if left := r.Expires.Time().Sub(out.at); failure.IsFinal(out.err) || left <= 0 {
		r.State = stateFailed
	} else {
		r.Due = dateTime(out.at.Add(min(max(wait+rand.N(wait/5), failure.Wait(out.err)), left)))
	}
	if failure.IsFinal(out.err) { // its provider is in good health
		s.failures = 0
	} else if s.failures++; s.failures == 1 || s.failures == deadAfter { // the log must not grow with the backlog
		s.app.Logger().Warn("A provider did not take a message", "id", r.ID, "channel", s.channel, "error", r.Error, "in_a_row", s.failures)
	}
}

// round counts the attempts since a message was stored, or was last sent again.
func (q *queue) round(r *row) (n int) {
	began := r.Expires.Add(-q.life)
	for _, a := range r.History {
		if !a.At.Before(began) {
			n++
		}
	}
	return n
}

// keep leaves a message alone that was cancelled meanwhile. It erases one that
// finishes after its account was purged, but for the word of the purge itself.
func (s *shift) keep(tx core.App, r *row) error {
	if r.State != stateWaiting && r.Kind != Kind(webhook.UserPurged) {
		if exists, err := s.opts.Accounts.Exists(tx, r.Recipient); err != nil {
			return err
		} else if !exists {
			return store.Exec(tx, "DELETE FROM outbox WHERE id = ?", r.ID)
		}
	}
	return store.Exec(tx, `UPDATE outbox SET state = ?, provider = ?, ref = ?, attempts = ?, error = ?, history = ?, due = ?, updated = ?
		WHERE id = ? AND +state = 'waiting'`, r.State, r.Provider, r.Ref, r.Attempts, r.Error, r.History, r.Due, r.Updated, r.ID)
}
