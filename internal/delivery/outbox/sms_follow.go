package outbox

import (
	"context"
	"fmt"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// queuePatience is how long an SMS may sit in a provider's queue while another provider could take it.
const queuePatience = 30 * time.Second

// queues reports whether a provider that accepts r has yet to send it.
func (o *Outbox) queues(r *row, provider string) bool {
	return channelOf(r.Recipient) == channelSMS && o.router.Queues(provider)
}

// queued reports whether the message is in the queue of a provider that has yet to send it.
func (r *row) queued() bool {
	return r.State == stateWaiting && len(r.History) > 0 && r.History[len(r.History)-1].Result == resultQueued
}

// followUp asks once what became of a queued SMS. One that the provider has
// failed or sat on is taken back, for the rest of the route. It stores nothing.
func (o *Outbox) followUp(r *row) {
	last := &r.History[len(r.History)-1]
	giveUp := func(why string) {
		last.Result, last.Error, r.Error = resultUndelivered, why, why
		o.app.Logger().Warn("A provider did not send a message", "id", r.ID, "provider", last.Provider, "error", why)
	}

	progress, err := o.router.Follow(o.sending, last.Provider, last.Ref)
	switch progress {
	case sms.Sent:
		r.State, last.Result = stateSent, resultSent
	case sms.Delivered:
		r.State, last.Result = stateDelivered, resultDelivered
	case sms.Failed:
		giveUp(err.Error())
	case sms.Queued:
		// With nobody to hand it to, its best chance is where it is.
		_, route := o.Route(r.Recipient)
		overdue := o.queuedFor(r) >= queuePatience && len(r.untried(route)) > 0
		if o.sending.Err() != nil || !overdue && o.lifeLeft(r) > 0 {
			return
		}
		why := fmt.Sprintf("it had not left the phone after %s", o.queuedFor(r).Round(time.Second))
		if err != nil {
			why += ": " + err.Error()
		}
		o.router.Withdraw(o.sending, last.Provider, last.Ref)
		giveUp(why)
	}
}

// awaitDeparture follows a message that is not stored, for as long as a user would wait.
func (o *Outbox) awaitDeparture(ctx context.Context, provider, ref string) error {
	for age := time.Duration(0); age < queuePatience && o.pause(o.followUpWait(age)); age += followUpWait(age) {
		if progress, err := o.router.Follow(ctx, provider, ref); progress != sms.Queued {
			return err
		}
	}
	o.router.Withdraw(ctx, provider, ref)
	return fmt.Errorf("it had not left the phone after %s", queuePatience)
}

func (o *Outbox) queuedFor(r *row) time.Duration {
	return o.opts.Now().Sub(r.History[len(r.History)-1].At.Time())
}

// followUpWait is short while a message may be handed on, and then grows with its age.
func followUpWait(queuedFor time.Duration) time.Duration {
	if queuedFor < queuePatience {
		return min(max(queuedFor/2, time.Second), 5*time.Second, queuePatience-queuedFor)
	}
	return queuedFor / 4
}
