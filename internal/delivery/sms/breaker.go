package sms

import (
	"sync"
	"time"
)

const (
	breakerFailures = 3
	breakerRest     = time.Minute
)

// breaker notices a provider that keeps failing, so that users do not each
// wait out its time-out.
type breaker struct {
	mu       sync.Mutex
	failures int // in a row
	until    time.Time
}

// admit reports whether the provider keeps its place in the route. After each
// rest one caller is let through to test it, and the others go on skipping it.
func (b *breaker) admit(now time.Time) bool {
	b.mu.Lock()
	defer b.mu.Unlock()

	if b.failures < breakerFailures {
		return true
	}
	if now.Before(b.until) {
		return false
	}
	b.until = now.Add(breakerRest)
	return true
}

func (b *breaker) record(healthy bool, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()

	if healthy {
		b.failures = 0
		return
	}
	b.failures++
	b.until = now.Add(breakerRest)
}
