// Package limit counts hits per key in fixed windows, in a bounded amount of
// memory however many keys arrive.
package limit

import (
	"hash/maphash"
	"slices"
	"sync"
	"time"
)

// A limiter remembers buckets × bucketSize keys, which is about 3 MB when full.
const (
	buckets    = 4096
	bucketSize = 32
)

// Limiter allows each key a number of hits in a window that opens with the
// key's first hit. A nil Limiter allows everything.
//
// When it is full it forgets the keys with the fewest hits first. A secret seed
// spreads keys over the buckets, so nobody can aim at one: to push out a key
// that is at its limit, a flood must bring over a hundred thousand other keys
// to their limit within one window.
type Limiter struct {
	max     int
	window  time.Duration
	now     func() time.Time
	start   time.Time
	seed    maphash.Seed
	buckets func() *[buckets]bucket // made at the first hit, since most servers leave many limiters unused
}

type bucket struct {
	sync.Mutex
	counters []counter
}

type counter struct {
	key  uint64
	ends time.Duration // since Limiter.start
	hits int
}

// New returns a limiter that allows each key maxHits hits in a window.
func New(maxHits int, window time.Duration, now func() time.Time) *Limiter {
	return &Limiter{
		max: maxHits, window: window, now: now, start: now(), seed: maphash.MakeSeed(),
		buckets: sync.OnceValue(func() *[buckets]bucket { return new([buckets]bucket) }),
	}
}

// If is New where limits are switched on. Otherwise it gives a limiter that allows everything.
func If(on bool, maxHits int, window time.Duration, now func() time.Time) *Limiter {
	if !on {
		return nil
	}
	return New(maxHits, window, now)
}

// Take counts one hit. Over the limit it counts nothing, and says how long the
// key's window still runs.
func (l *Limiter) Take(key string) (retryAfter time.Duration, ok bool) { return l.TakeMany(key, 1) }

// TakeMany is Take for several hits: all of them or none.
func (l *Limiter) TakeMany(key string, hits int) (retryAfter time.Duration, ok bool) {
	if l == nil {
		return 0, true
	}
	b, hash := l.bucketOf(key)
	b.Lock()
	defer b.Unlock()

	now := l.now().Sub(l.start)
	i := b.find(hash)
	if i < 0 {
		i = b.makeRoom(now)
	}
	c := &b.counters[i]
	if c.key != hash || c.hits == 0 || c.ends <= now {
		*c = counter{key: hash, ends: now + l.window}
	}
	if hits > l.max-c.hits {
		return c.ends - now, false
	}
	c.hits += hits
	return 0, true
}

// Blocked reports whether Take would refuse the key, and for how long. It
// counts nothing.
func (l *Limiter) Blocked(key string) (retryAfter time.Duration, blocked bool) {
	if l == nil {
		return 0, false
	}
	if left, wait := l.left(key); left <= 0 {
		return wait, true
	}
	return 0, false
}

// left is how many hits the key still has, and how long its window runs.
func (l *Limiter) left(key string) (hits int, window time.Duration) {
	b, hash := l.bucketOf(key)
	b.Lock()
	defer b.Unlock()

	now := l.now().Sub(l.start)
	c := counter{ends: now + l.window}
	if i := b.find(hash); i >= 0 && b.counters[i].ends > now {
		c = b.counters[i]
	}
	return l.max - c.hits, c.ends - now
}

// Refund gives back one hit, for an attempt that turned out not to count.
func (l *Limiter) Refund(key string) {
	l.change(key, func(c *counter) { c.hits-- })
}

// Clear forgets a key's hits.
func (l *Limiter) Clear(key string) {
	l.change(key, func(c *counter) { c.hits = 0 })
}

func (l *Limiter) change(key string, apply func(*counter)) {
	if l == nil {
		return
	}
	b, hash := l.bucketOf(key)
	b.Lock()
	defer b.Unlock()

	if i := b.find(hash); i >= 0 {
		apply(&b.counters[i])
		if b.counters[i].hits <= 0 {
			b.counters = slices.Delete(b.counters, i, i+1)
		}
	}
}

func (l *Limiter) bucketOf(key string) (*bucket, uint64) {
	hash := maphash.String(l.seed, key)
	return &l.buckets()[hash%buckets], hash
}

func (b *bucket) find(key uint64) int {
	return slices.IndexFunc(b.counters, func(c counter) bool { return c.key == key })
}

// makeRoom picks the place for a new key: one whose window has ended, else a
// new one, else that of the oldest among the keys with the fewest hits.
func (b *bucket) makeRoom(now time.Duration) int {
	weakest := 0
	for i, c := range b.counters {
		if c.ends <= now {
			return i
		}
		if w := b.counters[weakest]; c.hits < w.hits || c.hits == w.hits && c.ends < w.ends {
			weakest = i
		}
	}
	if len(b.counters) < bucketSize {
		b.counters = append(b.counters, counter{})
		return len(b.counters) - 1
	}
	return weakest
}
