package sms

import (
	"context"
	"errors"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
)

// followTimeout is short, since a user waits while a message is asked after.
const followTimeout = 3 * time.Second

// Progress is how far a message in a provider's queue has come.
type Progress int

// The stages of a queued message.
const (
	Queued Progress = iota // also when the provider cannot say
	Sent
	Delivered
	Failed
)

// queue is a Sender that accepts a message before it knows that it can send it.
type queue interface {
	progress(ctx context.Context, ref string) (Progress, error)
	cancel(ctx context.Context, ref string)
}

func (r *Router) queueOf(name string) queue {
	if p := r.providers[name]; p != nil {
		q, _ := p.sender.(queue)
		return q
	}
	return nil
}

// Queues reports whether a message that a provider has accepted must be followed.
func (r *Router) Queues(name string) bool { return r.queueOf(name) != nil }

// Follow asks a provider about a message in its queue. The error says why it
// Failed, or why the provider could not be asked.
func (r *Router) Follow(ctx context.Context, name, ref string) (Progress, error) {
	q := r.queueOf(name)
	if q == nil {
		return Failed, errors.New("the provider was taken out of the settings")
	}
	ctx, cancel := context.WithTimeout(ctx, followTimeout)
	defer cancel()

	progress, err := q.progress(ctx, ref)
	if progress == Sent || progress == Delivered {
		r.providers[name].breaker.record(true, r.now())
	}
	return progress, failure.Scrub(err, r.providers[name].secrets...)
}

// Withdraw takes back a message that Follow still finds Queued, as far as the
// provider lets it, and counts that as the provider's failure.
func (r *Router) Withdraw(ctx context.Context, name, ref string) {
	ctx, cancel := context.WithTimeout(ctx, followTimeout)
	defer cancel()
	r.queueOf(name).cancel(ctx, ref)
	r.providers[name].breaker.record(false, r.now())
}
