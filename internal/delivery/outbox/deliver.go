package outbox

import (
	"cmp"
	"database/sql"
	"errors"
	"time"

	"github.com/pocketbase/dbx"
)

// deliver takes a message round its route until it no longer waits.
func (o *Outbox) deliver(id string) {
	defer o.asking.Delete(id)
	for round := 0; o.onDuty(); round++ {
		wait := o.backOff(round)

		r, err := findRow(o.app, dbx.HashExp{"id": id})
		switch {
		case errors.Is(err, sql.ErrNoRows), err == nil && r.State != stateWaiting:
			return
		case err == nil:
			before, wasQueued := r.Attempts, r.queued()
			err = o.tryRoute(r)
			if r.State != stateWaiting {
				o.finish(r)
				return
			}
			if r.Attempts > before || wasQueued != r.queued() {
				err = errors.Join(err, o.save(o.app, r))
			}
			if r.queued() {
				round, wait = -1, o.followUpWait(o.queuedFor(r))
			}
			// Wake when it expires, to drop it.
			wait = min(wait, max(o.lifeLeft(r), time.Second))
		}

		if err != nil {
			o.app.Logger().Error("The outbox cannot read or update a message", "id", id, "error", err.Error())
		}
		if !o.pause(wait) {
			return
		}
	}
}

// finish stores the outcome. If the database refuses, only the write is
// repeated: the worker stays, so that nothing sends the message again.
func (o *Outbox) finish(r *row) {
	for round := 0; ; round++ {
		err := o.save(o.app, r)
		if err == nil {
			break
		}
		o.app.Logger().Error("The outbox cannot store a message's outcome", "id", r.ID, "state", string(r.State), "error", err.Error())
		if !o.pause(o.backOff(round)) || !o.onDuty() {
			return
		}
	}

	if err := o.applyReceipt(r.Ref); err != nil {
		o.app.Logger().Error("The outbox cannot store a receipt", "id", r.ID, "error", err.Error())
	}
}

// tryRoute offers the message to each provider in turn. It changes r, and
// stores nothing: failing over never waits for the disk.
func (o *Outbox) tryRoute(r *row) (err error) {
	if r.queued() {
		if o.followUp(r); r.queued() || r.State != stateWaiting {
			return nil
		}
		o.asking.Delete(r.ID)
	}

	_, route := o.Route(r.Recipient)
	providers := r.untried(route)
	if channelOf(r.Recipient) == channelSMS {
		if providers, err = o.orderSMS(r, providers); err != nil {
			return err
		}
	}

	for _, provider := range providers {
		if err := o.try(r, provider, len(providers) == 1); err != nil || r.State != stateWaiting || r.queued() {
			return err
		}
	}

	if len(r.untried(route)) == 0 {
		r.State, r.Error = stateFailed, cmp.Or(r.Error, "no route for this recipient")
	}
	return nil
}

func (o *Outbox) try(r *row, provider string, only bool) error {
	leave, ok := o.lanes.enter(o.running, channelOf(r.Recipient)+" "+provider, only)
	if !ok {
		return nil
	}
	defer leave()

	// Checked here, after any wait for the lane.
	code, dead, err := o.liveCode(r)
	if dead != "" {
		if r.Error != "" {
			dead += "; last error: " + r.Error
		}
		r.State, r.Error = stateDropped, dead
	}
	if dead != "" || err != nil || o.sending.Err() != nil || !o.onDuty() {
		return err
	}

	o.asking.Store(r.ID, provider)
	ref, err := o.send(o.sending, provider, r, code)
	if err != nil {
		o.asking.Delete(r.ID)
	}
	if err != nil && o.sending.Err() != nil {
		return nil // cut short by Stop, which is no fault of the provider
	}
	r.note(o.opts.Now(), provider, ref, o.queues(r, provider), err)

	if o.opts.Observe != nil {
		o.opts.Observe(provider, err)
	}
	if err != nil {
		o.app.Logger().Warn("A provider did not take a message", "id", r.ID, "provider", provider, "error", err.Error())
	}
	return nil
}

// liveCode gives the message's code, or the reason why it must not be sent.
func (o *Outbox) liveCode(r *row) (code, dead string, err error) {
	if o.lifeLeft(r) <= 0 {
		return "", "expired before it was sent", nil
	}
	if r.CodeID != "" && o.opts.CodeAlive != nil {
		alive, err := o.opts.CodeAlive(o.app, r.CodeID)
		if err != nil {
			return "", "", err
		}
		if !alive {
			return "", "the code was used or replaced", nil
		}
	}

	switch overtaken, err := o.overtaken(r); {
	case err != nil:
		return "", "", err
	case overtaken:
		return "", "a resend carries its code", nil
	}

	code, err = o.loadCode(r)
	if errors.Is(err, errCodeLost) {
		return "", err.Error(), nil
	}
	return code, "", err
}

func (o *Outbox) lifeLeft(r *row) time.Duration {
	return r.Expires.Time().Sub(o.opts.Now())
}
