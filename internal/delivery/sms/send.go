package sms

import (
	"context"
	"fmt"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
)

// Send makes one attempt through one provider of a route, within the
// time-out. Neither result holds a credential or the code.
func (r *Router) Send(ctx context.Context, name string, m Message) (ref string, err error) {
	p := r.providers[name]
	attempt, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()

	ref, err = call(attempt, p.sender, m)
	if err != nil && attempt.Err() != nil && ctx.Err() == nil {
		err = fmt.Errorf("no answer within %s", r.timeout)
	}

	// A message that is refused, only queued, or that we gave up on says nothing of the provider.
	if err == nil && !r.Queues(name) || err != nil && !failure.IsFinal(err) && ctx.Err() == nil {
		p.breaker.record(err == nil, r.now())
	}

	secrets := append([]string{m.Code, utf16Hex(m.Code)}, p.secrets...)
	if err != nil {
		return "", failure.Scrub(err, secrets...)
	}
	if name != Twilio && ref != m.ID { // these are random, and are needed whole to follow the message
		ref = failure.Text(ref, secrets...)
	}
	return ref, nil
}

// call shields the server from a developer's sender that panics or ignores
// its context.
func call(ctx context.Context, sender Sender, m Message) (string, error) {
	type result struct {
		ref string
		err error
	}
	done := make(chan result, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				done <- result{err: fmt.Errorf("the sender panicked: %v", p)}
			}
		}()
		ref, err := sender.Send(ctx, m)
		done <- result{ref, err}
	}()

	select {
	case r := <-done:
		return r.ref, r.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
