package outbox

import (
	"context"
	"sync"
	"time"
)

const (
	laneWidth    = 32
	lanePatience = time.Second
)

// lanes bounds the sends under way, for each provider apart: one that hangs
// fills only its own lane.
type lanes struct {
	mu    sync.Mutex
	slots map[string]chan struct{}
}

// enter takes a place in a lane. If the lane stays full it gives up, so that
// another provider is tried, unless this is the message's only one.
func (l *lanes) enter(ctx context.Context, name string, only bool) (leave func(), ok bool) {
	lane := l.lane(name)
	leave = func() { <-lane }

	// A free place is taken even while stopping: the user was just promised a code.
	select {
	case lane <- struct{}{}:
		return leave, true
	default:
	}

	var impatient <-chan time.Time
	if !only {
		impatient = time.After(lanePatience)
	}
	select {
	case lane <- struct{}{}:
		return leave, true
	case <-impatient:
	case <-ctx.Done():
	}
	return nil, false
}

func (l *lanes) lane(name string) chan struct{} {
	l.mu.Lock()
	defer l.mu.Unlock()

	if l.slots == nil {
		l.slots = map[string]chan struct{}{}
	}
	if l.slots[name] == nil {
		l.slots[name] = make(chan struct{}, laneWidth)
	}
	return l.slots[name]
}
