package session

import (
	"hash/maphash"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// pollEvery is how soon a change by another process is seen.
	pollEvery = time.Second

	accountMarks = 1 << 17
)

// epoch counts the readings of the table.
type epoch = uint64

// account is the place of an account's mark. A few accounts share each, which
// costs the others one more read when one of them changes.
type account uint32

// changes knows which accounts have changed since when, from the _changes table
// that triggers fill. It reads that table before answering whenever this process
// has written anything since it last did, so no code has to remember to evict.
type changes struct {
	app     core.App
	writes  func() uint64
	started time.Time
	seed    maphash.Seed

	seenWrites atomic.Uint64
	nextPoll   atomic.Int64 // nanoseconds since started

	reading sync.Mutex
	last    change // the newest that was applied

	epoch    atomic.Uint64
	everyone atomic.Uint64 // the epoch in which any account may have changed
	marks    [accountMarks]atomic.Uint64
}

type change struct {
	seq  int64
	user string
}

func newChanges(app core.App, writes func() uint64) *changes {
	return &changes{app: app, writes: writes, started: time.Now(), seed: maphash.MakeSeed()}
}

func (c *changes) accountOf(userID string) account {
	return account(maphash.String(c.seed, userID) % accountMarks)
}

// current reports whether what was read of an account, in or after an epoch, still holds.
func (c *changes) current(a account, read epoch) bool {
	return c.marks[a].Load() <= read && c.everyone.Load() <= read
}

// catchUp learns of every write that this process has acknowledged, and gives the epoch.
func (c *changes) catchUp() (epoch, error) {
	var err error
	if needed := c.writes(); c.behind(needed) {
		err = c.read(needed)
	}
	return c.epoch.Load(), err
}

func (c *changes) behind(writes uint64) bool {
	return c.seenWrites.Load() < writes || int64(time.Since(c.started)) >= c.nextPoll.Load()
}

func (c *changes) read(needed uint64) error {
	c.reading.Lock()
	defer c.reading.Unlock()
	if !c.behind(needed) { // another request did it meanwhile
		return nil
	}

	writes, began := c.writes(), time.Since(c.started)
	found, err := store.All(c.app, func(row store.Row) (ch change, err error) {
		err = row.Scan(&ch.seq, &ch.user)
		return ch, err
	}, "SELECT seq, user FROM _changes WHERE seq >= ? ORDER BY seq", c.last.seq)
	if err != nil {
		return err
	}
	c.apply(found)
	c.seenWrites.Store(writes)
	c.nextPoll.Store(int64(began + pollEvery))
	return nil
}

// apply takes the table from the last change on. If that one is gone, the table
// was pruned past it or the database has gone back, and anything may have happened.
func (c *changes) apply(found []change) {
	next := c.epoch.Load() + 1
	switch {
	case len(found) > 0 && found[0] == c.last:
		found = found[1:]
	case c.last.seq == 0 && (len(found) == 0 || found[0].seq == 1):
	default:
		c.everyone.Store(next)
		c.last = change{}
	}
	for _, ch := range found {
		c.marks[c.accountOf(ch.user)].Store(next)
		c.last = ch
	}
	c.epoch.Store(next)
}

// forget takes every account to have changed, and reads the table from its start again.
func (c *changes) forget() {
	c.reading.Lock()
	defer c.reading.Unlock()
	c.last = change{}
	c.everyone.Store(c.epoch.Add(1))
	c.nextPoll.Store(0)
}
