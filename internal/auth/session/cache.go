package session

import (
	"crypto/sha256"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// cacheSize entries take about 35 MB.
	cacheSize = 30_000

	// pollEvery is how soon a change by another process is seen.
	pollEvery = time.Second
)

// cacheKey is a digest, so that memory holds no usable token.
type cacheKey struct {
	digest    [sha256.Size]byte
	isSession bool
}

// cache holds entries until the _changes table, which triggers fill, names
// their account. It reads that table before answering whenever this process
// has written anything since it last did, so no code has to remember to evict.
type cache struct {
	app     core.App
	writes  func() uint64
	started time.Time
	noteUse func(sessionID string, at time.Time)

	syncing    sync.Mutex
	seenWrites atomic.Uint64
	nextPoll   atomic.Int64 // nanoseconds since started

	mu      sync.RWMutex
	version int64 // the last seq of _changes that was applied
	entries map[cacheKey]*entry
	byUser  map[string][]cacheKey
}

func newCache(app core.App, writes func() uint64, noteUse func(sessionID string, at time.Time)) *cache {
	return &cache{app: app, writes: writes, noteUse: noteUse, started: time.Now(), entries: map[cacheKey]*entry{}, byUser: map[string][]cacheKey{}}
}

// get also gives the version to pass to put after a miss.
func (c *cache) get(key cacheKey) (*entry, int64, error) {
	if c.stale(c.writes()) {
		if err := c.sync(); err != nil {
			return nil, 0, err
		}
	}
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.entries[key], c.version, nil
}

// put keeps an entry, unless a change went by while it was read: the entry may
// be older than that change.
func (c *cache) put(key cacheKey, e *entry, version int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if version != c.version {
		return
	}
	if len(c.entries) >= cacheSize {
		for userID := range c.byUser { // a map's order is random
			c.evict(userID)
			break
		}
	}
	if c.entries[key] == nil {
		c.byUser[e.User.ID] = append(c.byUser[e.User.ID], key)
	}
	c.entries[key] = e
}

func (c *cache) evict(userID string) {
	for _, key := range c.byUser[userID] {
		delete(c.entries, key)
	}
	delete(c.byUser, userID)
}

// forget also reads _changes from its start again, since its numbers may have gone back.
func (c *cache) forget() {
	c.syncing.Lock()
	defer c.syncing.Unlock()
	c.nextPoll.Store(0)

	c.mu.Lock()
	defer c.mu.Unlock()
	clear(c.entries)
	clear(c.byUser)
	c.version = 0
}

// unsavedUse gives the last use of an account's sessions, where only the cache knows it. It needs the lock.
func (c *cache) unsavedUse(userID string) (uses map[string]time.Time) {
	for _, key := range c.byUser[userID] {
		e := c.entries[key]
		if seen := e.lastSeen.Load(); seen > e.lastUsed.Load() && seen > uses[e.Session.ID].UnixMilli() {
			if uses == nil {
				uses = map[string]time.Time{}
			}
			uses[e.Session.ID] = time.UnixMilli(seen)
		}
	}
	return uses
}

func (c *cache) lastSeen(userID string) map[string]time.Time {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.unsavedUse(userID)
}

func (c *cache) stale(writes uint64) bool {
	return c.seenWrites.Load() < writes || int64(time.Since(c.started)) >= c.nextPoll.Load()
}

type change struct {
	seq  int64
	user string
}

func (c *cache) sync() error {
	needed := c.writes()
	c.syncing.Lock()
	defer c.syncing.Unlock()
	if !c.stale(needed) { // another request did it meanwhile
		return nil
	}

	writes, began := c.writes(), time.Since(c.started)
	changes, err := store.All(c.app, func(row store.Row) (ch change, err error) {
		err = row.Scan(&ch.seq, &ch.user)
		return ch, err
	}, "SELECT seq, user FROM _changes WHERE seq > ? ORDER BY seq", c.version)
	if err != nil {
		return err
	}
	if len(changes) > 0 {
		c.apply(changes)
	}
	c.seenWrites.Store(writes)
	c.nextPoll.Store(int64(began + pollEvery))
	return nil
}

func (c *cache) apply(changes []change) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if changes[0].seq != c.version+1 { // the table was pruned past what we have seen
		clear(c.entries)
		clear(c.byUser)
	}
	for _, ch := range changes {
		for sessionID, at := range c.unsavedUse(ch.user) {
			c.noteUse(sessionID, at)
		}
		c.evict(ch.user)
	}
	c.version = changes[len(changes)-1].seq
}
