package session

import (
	"crypto/sha256"
	"strconv"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

func keyAndEntry(token, account int) (cacheKey, *entry) {
	return cacheKey{digest: sha256.Sum256([]byte(strconv.Itoa(token)))}, &entry{Identity: Identity{User: &user.User{ID: strconv.Itoa(account)}}}
}

func TestTheCacheStaysWithinItsBound(t *testing.T) {
	t.Parallel()
	c := newCache(nil, nil, nil)
	for i := range cacheSize + 5000 {
		key, e := keyAndEntry(i, i/3)
		c.put(key, e, 0)
		if len(c.entries) > cacheSize || c.entries[key] != e {
			t.Fatalf("after %d tokens: %d entries, and the newest is %v", i+1, len(c.entries), c.entries[key])
		}
	}

	indexed := 0
	for _, keys := range c.byUser {
		indexed += len(keys)
	}
	if indexed != len(c.entries) || indexed < cacheSize-3 {
		t.Errorf("%d entries, of which %d can be evicted by account", len(c.entries), indexed)
	}
}

func TestAnEntryReadBeforeAChangeIsNotKept(t *testing.T) {
	t.Parallel()
	c := newCache(nil, nil, nil)
	key, e := keyAndEntry(1, 1)

	c.apply([]change{{seq: 1, user: e.User.ID}})
	c.put(key, e, 0)

	if len(c.entries) != 0 {
		t.Error("the entry may be older than the change")
	}
}
