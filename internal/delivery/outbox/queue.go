package outbox

import (
	"context"
	"encoding/json/v2"
	"time"

	"github.com/pocketbase/dbx"
)

const (
	queueWidth = 16 // sends under way

	// queueTick is how soon a queue finds a retry that is due, or what another process has stored.
	queueTick = time.Second

	// orderPatience is how long an account's next message waits for the one before.
	orderPatience = 2 * time.Second

	// deadAfter failures in a row, a queue starts sends only at each tick, until one succeeds.
	deadAfter = 64
)

// queue is a channel whose backlog can be large. A code has a goroutine while it
// waits; these wait in the database alone, and a few workers take those that are due.
type queue struct {
	channel  string
	provider string // in the history
	name     string // for the doctor
	life     time.Duration
	waits    []time.Duration // after each failure; the last repeats
	send     func(ctx context.Context, r *row) (ref string, err error)
	reach    func(ctx context.Context) error
	woken    chan struct{}
}

func (q *queue) wake() {
	select {
	case q.woken <- struct{}{}:
	default:
	}
}

// shift is one run of a queue, from Start to Stop. Only its own goroutine touches it.
type shift struct {
	*Outbox
	*queue
	flying   map[string]flight // by message id, until its outcome is stored
	landed   chan outcome
	failures int // in a row
}

type flight struct {
	account string
	since   time.Time
}

func (o *Outbox) startQueues() {
	for _, q := range o.backlogs {
		s := &shift{Outbox: o, queue: q, flying: map[string]flight{}, landed: make(chan outcome, queueWidth)}
		o.workers.Go(s.work)
	}
}

func (s *shift) work() {
	tick := time.NewTicker(queueTick)
	defer tick.Stop()

	for ticked := true; s.running.Err() == nil; {
		if (ticked || s.failures < deadAfter) && s.onDuty() {
			if err := s.fill(); err != nil {
				s.app.Logger().Error("The outbox cannot look for waiting messages", "channel", s.channel, "error", err.Error())
			}
		}
		ticked = false
		select {
		case first := <-s.landed:
			s.land(first)
		case <-tick.C:
			ticked = true
		case <-s.woken:
		case <-s.running.Done():
		}
	}
	for len(s.flying) > 0 {
		s.land(<-s.landed)
	}
}

// fill gives each free worker a message that is due, the longest due first.
func (s *shift) fill() error {
	for len(s.flying) < queueWidth {
		free := queueWidth - len(s.flying)
		due, err := s.due(free)
		if err != nil {
			return err
		}
		started := map[string]bool{}
		for _, r := range due {
			if !started[r.Recipient] {
				started[r.Recipient], s.flying[r.ID] = true, flight{r.Recipient, time.Now()}
				go s.fly(r)
			}
		}
		if len(due) < free {
			break
		}
	}
	return nil
}

// due passes over the accounts that have a send under way, so that a receiver
// in good health hears of each account's changes in their order.
func (s *shift) due(limit int) (rows []*row, err error) {
	var busy []string
	for id, f := range s.flying {
		if busy = append(busy, id); time.Since(f.since) < s.orderPatience {
			busy = append(busy, f.account)
		}
	}
	list, err := json.Marshal(busy)
	if err != nil {
		return nil, err
	}
	err = s.app.DB().NewQuery(`SELECT * FROM outbox WHERE state = 'waiting' AND channel = {:channel} AND due <= {:now}
		AND id NOT IN (SELECT value FROM json_each({:busy})) AND recipient NOT IN (SELECT value FROM json_each({:busy}))
		ORDER BY due, created, rowid LIMIT {:limit}`).
		Bind(dbx.Params{"channel": s.channel, "now": dateTime(s.opts.Now()), "busy": string(list), "limit": limit}).All(&rows)
	return rows, err
}

func (s *shift) fly(r *row) {
	ref, err := s.queue.send(s.sending, r)
	s.landed <- outcome{row: r, at: s.opts.Now(), ref: ref, err: err, cut: err != nil && s.sending.Err() != nil}
}
