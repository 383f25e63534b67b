package session

import (
	"hash/maphash"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	flushDelay = 2 * time.Second
	retryDelay = 10 * time.Second
	flushBatch = 500

	// maxPending bounds memory while the disk refuses writes.
	maxPending = 100_000
)

// activity gathers last-used times and writes them together, so that a read
// never waits for the disk.
type activity struct {
	app      core.App
	handOver func(uses map[string]time.Time) (taken bool, err error)
	flushing sync.Mutex
	seen     *seen

	mu      sync.Mutex
	pending map[string]time.Time
	timer   *time.Timer
	closed  bool
}

func newActivity(app core.App, handOver func(map[string]time.Time) (bool, error)) *activity {
	return &activity{app: app, handOver: handOver, seen: &seen{seed: maphash.MakeSeed()}, pending: map[string]time.Time{}}
}

func (a *activity) note(sessionID string, at time.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.closed {
		return
	}
	if len(a.pending) < maxPending && at.After(a.pending[sessionID]) {
		a.pending[strings.Clone(sessionID)] = at // or it would keep the whole entry that it is a part of
	}
	a.flushIn(flushDelay)
}

// flushIn needs the lock.
func (a *activity) flushIn(delay time.Duration) {
	if a.timer != nil || a.closed {
		return
	}
	a.timer = time.AfterFunc(delay, func() {
		if err := a.flush(); err != nil {
			a.app.Logger().Warn("The last use of sessions could not be stored", "error", err.Error())
			a.mu.Lock()
			defer a.mu.Unlock()
			a.flushIn(retryDelay)
		}
	})
}

func (a *activity) pendingFor(sessionID string) time.Time {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.pending[sessionID]
}

// flush keeps each time pending until it is committed, so that it is always
// in one place or the other.
func (a *activity) flush() error {
	a.flushing.Lock()
	defer a.flushing.Unlock()

	a.mu.Lock()
	times := maps.Clone(a.pending)
	if a.timer != nil {
		a.timer.Stop()
		a.timer = nil
	}
	a.mu.Unlock()

	if err := a.store(times); err != nil {
		return err
	}

	a.mu.Lock()
	defer a.mu.Unlock()
	maps.DeleteFunc(a.pending, func(id string, at time.Time) bool { return at.Equal(times[id]) })
	return nil
}

func (a *activity) store(times map[string]time.Time) error {
	if a.handOver != nil && len(times) > 0 {
		if taken, err := a.handOver(times); taken || err != nil {
			return err
		}
	}
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(times)), flushBatch) {
		err := store.Tx(a.app, func(tx core.App) error {
			for _, id := range ids {
				if err := markUsed(tx, id, times[id]); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func markUsed(tx core.App, sessionID string, at time.Time) error {
	return store.Exec(tx, "UPDATE sessions SET last_used = ? WHERE id = ? AND last_used < ?", store.Time(at), sessionID, store.Time(at))
}

func (a *activity) close() error {
	a.mu.Lock()
	a.closed = true
	a.mu.Unlock()

	err := a.flush()

	a.mu.Lock()
	defer a.mu.Unlock()
	clear(a.pending) // so that a timer that has fired already finds nothing to write
	return err
}
