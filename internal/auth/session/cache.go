package session

import (
	"crypto/sha256"
	"encoding/binary"
	"sync"
	"time"
)

// The cache holds about 130,000 tokens of ordinary accounts, in 45 MB. The bound
// on bytes is for accounts with long names.
const (
	buckets     = 4096
	bucketSlots = 32
	bucketBytes = 12 << 10
	bucketStep  = 1 << 10
)

// cacheKey is part of a digest, so that memory holds no usable token.
type cacheKey struct {
	digest    [19]byte
	isSession bool
}

func keyOf(text string, isSession bool) cacheKey {
	var room [512]byte // on the stack, and enough for most tokens
	sum := sha256.Sum256(append(room[:0], text...))
	return cacheKey{[19]byte(sum[:]), isSession}
}

// cache holds entries, packed, for as long as its changes call them current.
type cache struct {
	*changes
	buckets [buckets]bucket
}

// bucket keeps its entries end to end, in the order of its slots. Neither holds a
// pointer, so a full cache gives the garbage collector no more work than an empty one.
type bucket struct {
	sync.Mutex
	slots   []slot
	entries []byte
}

type slot struct {
	key      cacheKey
	account  account
	read     epoch // taken before the entry was read
	lastUsed int64 // in Unix milliseconds
	size     int   // of the entry
}

func (c *cache) bucketOf(key cacheKey) *bucket {
	return &c.buckets[binary.LittleEndian.Uint32(key.digest[:])%buckets]
}

// find needs the lock. It gives the key's slot, or nil, and where its entry starts.
func (b *bucket) find(key cacheKey) (_ *slot, at int) {
	for i := range b.slots {
		if b.slots[i].key == key {
			return &b.slots[i], at
		}
		at += b.slots[i].size
	}
	return nil, 0
}

// drop needs the lock.
func (b *bucket) drop(unwanted func(slot) bool) {
	slots, entries, rest := b.slots[:0], b.entries[:0], b.entries
	for _, s := range b.slots {
		if !unwanted(s) {
			slots, entries = append(slots, s), append(entries, rest[:s.size]...)
		}
		rest = rest[s.size:]
	}
	b.slots, b.entries = slots, entries
}

// get gives the key's entry, if it is there and its account has not changed since.
func (c *cache) get(key cacheKey) (packed string, lastUsed time.Time, ok bool) {
	b := c.bucketOf(key)
	b.Lock()
	defer b.Unlock()
	if s, at := b.find(key); s != nil && c.current(s.account, s.read) {
		return string(b.entries[at : at+s.size]), time.UnixMilli(s.lastUsed), true
	}
	return "", time.Time{}, false
}

// put makes room at the cost of what is out of date, and then of any other slot.
func (c *cache) put(fresh slot, packed string) {
	b := c.bucketOf(fresh.key)
	b.Lock()
	defer b.Unlock()

	b.drop(func(s slot) bool { return s.key == fresh.key || !c.current(s.account, s.read) })
	if fresh.size = len(packed); fresh.size > bucketBytes {
		return
	}
	for len(b.slots) >= bucketSlots || len(b.entries)+fresh.size > bucketBytes {
		loser := b.slots[int(fresh.key.digest[4])%len(b.slots)].key // as good as random
		b.drop(func(s slot) bool { return s.key == loser })
	}
	if size := len(b.entries) + fresh.size; size > cap(b.entries) { // append would leave much of it unused
		b.entries = append(make([]byte, 0, size+bucketStep-size%bucketStep), b.entries...)
	}
	b.slots, b.entries = append(b.slots, fresh), append(b.entries, packed...)
}

func (c *cache) markUsed(key cacheKey, at time.Time) {
	b := c.bucketOf(key)
	b.Lock()
	defer b.Unlock()
	if s, _ := b.find(key); s != nil {
		s.lastUsed = max(s.lastUsed, at.UnixMilli())
	}
}
