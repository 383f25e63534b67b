package limit

import (
	"context"
	"sync"
	"time"
)

// Tries is for attempts that count against a Limiter only if they fail. No more
// run at once than the key has hits left, so parallel guesses get no more
// answers than guesses in turn, while a crowd that is right only waits a moment.
type Tries struct {
	*Limiter

	mu      sync.Mutex
	running map[string]*running
}

type running struct {
	count int
	ended chan struct{} // closed and replaced as each try ends
}

// NewTries wraps a limiter, which may be nil.
func NewTries(l *Limiter) *Tries { return &Tries{Limiter: l, running: map[string]*running{}} }

// Begin waits for a turn. Without one, end is nil, and retryAfter says for how long.
func (t *Tries) Begin(ctx context.Context, key string) (end func(counts bool), retryAfter time.Duration) {
	if t.Limiter == nil {
		return func(bool) {}, 0
	}
	for {
		t.mu.Lock()
		left, wait := t.left(key)
		r := t.running[key]
		if r == nil && left > 0 {
			r = &running{ended: make(chan struct{})}
			t.running[key] = r
		}
		switch {
		case left <= 0:
			t.mu.Unlock()
			return nil, wait
		case r.count < left:
			r.count++
			t.mu.Unlock()
			return func(counts bool) { t.end(key, r, counts) }, 0
		}
		ended := r.ended
		t.mu.Unlock()

		select {
		case <-ended:
		case <-ctx.Done():
			return nil, time.Second
		}
	}
}

func (t *Tries) end(key string, r *running, counts bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if counts {
		t.Take(key)
	}
	close(r.ended)
	r.ended = make(chan struct{})
	if r.count--; r.count == 0 {
		delete(t.running, key)
	}
}
