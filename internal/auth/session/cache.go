package session

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync"
	"time"
)

// The cache holds about 130,000 tokens of ordinary accounts, in 45 MB. The bound
// on bytes is for accounts with long names.
const (
	buckets     = 4096
	bucketSlots = 32
	bucketBytes = 12 << 10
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

type bucket struct {
	sync.Mutex
	slots []slot
}

type slot struct {
	key      cacheKey
	account  account
	read     epoch // taken before the entry was read
	lastUsed int64 // in Unix milliseconds
	packed   string
}

func (c *cache) bucketOf(key cacheKey) *bucket {
	return &c.buckets[binary.LittleEndian.Uint32(key.digest[:])%buckets]
}

// find needs the lock. It gives nil if the key is not there.
func (b *bucket) find(key cacheKey) *slot {
	for i := range b.slots {
		if b.slots[i].key == key {
			return &b.slots[i]
		}
	}
	return nil
}

// get gives the key's slot, if it is there and its account has not changed since.
func (c *cache) get(key cacheKey) (slot, bool) {
	b := c.bucketOf(key)
	b.Lock()
	defer b.Unlock()
	if s := b.find(key); s != nil && c.current(s.account, s.read) {
		return *s, true
	}
	return slot{}, false
}

// put makes room at the cost of what is out of date, and then of any other slot.
func (c *cache) put(fresh slot) {
	b := c.bucketOf(fresh.key)
	b.Lock()
	defer b.Unlock()

	b.slots = slices.DeleteFunc(b.slots, func(s slot) bool { return s.key == fresh.key || !c.current(s.account, s.read) })
	size := len(fresh.packed)
	for _, s := range b.slots {
		size += len(s.packed)
	}
	for len(b.slots) > 0 && (len(b.slots) >= bucketSlots || size > bucketBytes) {
		i := int(fresh.key.digest[4]) % len(b.slots) // as good as random
		size -= len(b.slots[i].packed)
		b.slots = slices.Delete(b.slots, i, i+1)
	}
	if size <= bucketBytes {
		b.slots = append(b.slots, fresh)
	}
}

func (c *cache) markUsed(key cacheKey, at time.Time) {
	b := c.bucketOf(key)
	b.Lock()
	defer b.Unlock()
	if s := b.find(key); s != nil {
		s.lastUsed = max(s.lastUsed, at.UnixMilli())
	}
}
