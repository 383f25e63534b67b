// Package password hashes and checks passwords in a bounded pool of workers.
// It writes bcrypt, and also reads the hashes of PHP, Django and Firebase.
package password

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"golang.org/x/crypto/bcrypt"
)

// None is the stored hash of an account without a password. Nothing matches it.
const None = "!"

const maxWaiting = 256

// ErrBusy means that the queue is full: the caller should try again shortly.
var ErrBusy = errors.New("too many passwords are waiting to be hashed")

var errClosed = errors.New("the password pool is closed")

// Result is the outcome of checking a password.
type Result struct {
	OK bool

	// Outdated is set when the password fits but should be hashed afresh.
	Outdated bool
}

// Pool runs all hashing on a fixed number of workers, first come first served,
// so that a burst of logins cannot take the whole machine.
type Pool struct {
	cost int

	// jobs has no buffer: the queue is the channel's line of blocked senders,
	// which is in order of arrival and which a caller can leave at any time.
	jobs    chan func()
	waiting atomic.Int32

	closed    chan struct{}
	closeOnce sync.Once
	workers   sync.WaitGroup
}

// NewPool starts the workers. The cost is bcrypt's, for new hashes.
func NewPool(cost, workers int) *Pool {
	if cost < bcrypt.MinCost {
		cost = bcrypt.DefaultCost
	}
	p := &Pool{cost: cost, jobs: make(chan func()), closed: make(chan struct{})}
	for range max(workers, 1) {
		p.workers.Go(p.work)
	}
	return p
}

// Close fails the calls that are waiting, and returns when the workers have stopped.
func (p *Pool) Close() {
	p.closeOnce.Do(func() { close(p.closed) })
	p.workers.Wait()
}

// Waiting is the number of calls that no worker has taken yet.
func (p *Pool) Waiting() int {
	return min(int(p.waiting.Load()), maxWaiting)
}

// Hash gives the value to store for a password.
func (p *Pool) Hash(ctx context.Context, plain string) (string, error) {
	return submit(ctx, p, func() (string, error) {
		hash, err := bcrypt.GenerateFromPassword(bcryptInput(plain), p.cost)
		return string(hash), err
	})
}

// Verify checks a password against a stored hash. A hash that is empty, None or
// unreadable matches nothing but takes as long as one of ours, so that timing
// does not tell who has an account.
func (p *Pool) Verify(ctx context.Context, hash, plain string) (Result, error) {
	return submit(ctx, p, func() (Result, error) {
		stored, err := parse(hash, max(maxBcryptCost, p.cost))
		if err != nil {
			decoy(p.cost).verify(plain, p.cost)
			return Result{}, nil //nolint:nilerr // an unreadable hash must look like a wrong password
		}
		return stored.verify(plain, p.cost), nil
	})
}

func (p *Pool) work() {
	lowerThreadPriority()
	for {
		select {
		case job := <-p.jobs:
			job()
		case <-p.closed:
			return
		}
	}
}

// submit runs fn on a worker, unless ctx ends first.
func submit[T any](ctx context.Context, p *Pool, fn func() (T, error)) (T, error) {
	var (
		zero, value T
		fnErr       error
		done        = make(chan struct{})
	)
	err := p.enqueue(ctx, func() {
		defer close(done)
		if fnErr = ctx.Err(); fnErr == nil {
			value, fnErr = fn()
		}
	})
	if err != nil {
		return zero, err
	}

	select {
	case <-done:
		return value, fnErr
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}

func (p *Pool) enqueue(ctx context.Context, job func()) error {
	defer p.waiting.Add(-1)
	if p.waiting.Add(1) > maxWaiting {
		return ErrBusy
	}

	select {
	case p.jobs <- job:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-p.closed:
		return errClosed
	}
}
