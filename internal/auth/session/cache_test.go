package session

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

func TestTheCacheStaysWithinItsBounds(t *testing.T) {
	t.Parallel()
	for _, size := range []int{300, 5000} {
		c, packed := &cache{changes: newChanges(nil, nil)}, strings.Repeat("x", size)
		for i := range 2 * buckets * min(bucketSlots, bucketBytes/size) {
			key := keyOf(strconv.Itoa(i), false)
			c.put(slot{key: key}, packed)
			if _, _, ok := c.get(key); !ok {
				t.Fatalf("token %d was not kept", i)
			}
		}
		for i := range c.buckets {
			if n := len(c.buckets[i].slots); n > bucketSlots || n*size > bucketBytes || cap(c.buckets[i].entries) > bucketBytes+bucketStep {
				t.Fatalf("a bucket has %d entries of %d bytes", n, size)
			}
		}
	}
}

func TestATokenGetsItsOwnEntryWhateverLeavesItsBucket(t *testing.T) {
	t.Parallel()
	c, random := &cache{changes: newChanges(nil, nil)}, rand.New(rand.NewPCG(1, 2))
	latest, hits := map[cacheKey]string{}, 0
	for step := range 5000 {
		n := byte(random.IntN(60))
		key := cacheKey{digest: [19]byte{4: n}} // all in the first bucket
		if random.IntN(10) == 0 {
			c.marks[n].Store(c.epoch.Add(1))
			delete(latest, key)
		} else {
			latest[key] = strings.Repeat(strconv.Itoa(step)+" ", 1+random.IntN(200))
			c.put(slot{key: key, account: account(n), read: c.epoch.Load()}, latest[key])
		}
		for n := range byte(60) {
			key := cacheKey{digest: [19]byte{4: n}}
			if got, _, ok := c.get(key); ok {
				if hits++; got != latest[key] {
					t.Fatalf("step %d: token %d got %.20q, want %.20q", step, n, got, latest[key])
				}
			}
		}
	}
	if hits < 5000*10 {
		t.Errorf("only %d entries were found", hits)
	}
}

func TestAnEntryOutlivesOnlyTheChangesOfOtherAccounts(t *testing.T) {
	t.Parallel()
	first := change{7, "someone"}
	for name, c := range map[string]struct {
		found []change
		kept  bool
	}{
		"nothing":                    {[]change{first}, true},
		"another account":            {[]change{first, {8, "other"}}, true},
		"its own":                    {[]change{first, {8, "lina"}, {9, "other"}}, false},
		"the table was pruned":       {[]change{{9, "other"}}, false},
		"the database went back":     {nil, false},
		"it went back, and on again": {[]change{{7, "other"}}, false},
	} {
		for _, whileReading := range []bool{false, true} {
			cache := &cache{changes: newChanges(nil, nil)}
			for cache.accountOf("lina") == cache.accountOf("other") {
				cache.changes = newChanges(nil, nil)
			}
			cache.apply([]change{first})
			s := slot{key: keyOf("token", false), account: cache.accountOf("lina"), read: cache.epoch.Load()}
			if !whileReading {
				cache.put(s, "entry")
			}
			cache.apply(c.found)
			if whileReading {
				cache.put(s, "entry")
			}
			if _, _, kept := cache.get(s.key); kept != c.kept {
				t.Errorf("%s, while it was read (%t): kept is %t", name, whileReading, kept)
			}
		}
	}
}

func TestASessionsIDIsNoToken(t *testing.T) {
	t.Parallel()
	c := &cache{changes: newChanges(nil, nil)}
	c.put(slot{key: keyOf("id", true)}, "entry")
	if _, _, ok := c.get(keyOf("id", false)); ok {
		t.Error("it was found as one")
	}
}

// fill gives every field a value of its own, so that a new one cannot be left out of the cache unseen.
func fill(v reflect.Value, n *int64) {
	*n++
	v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() // unexported fields too
	switch {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.UnixMilli((*n - 20) * 99_999_999_999).UTC()))
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), n)
		}
	case v.Kind() == reflect.Pointer:
		fill(v.Elem(), n)
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(*n << 40)
	default:
		v.SetString(strings.Repeat("ن\x00", int(*n)))
	}
}

func TestAnEntryComesOutOfTheCacheAsItWentIn(t *testing.T) {
	t.Parallel()
	full, empty := &entry{Identity: Identity{User: &user.User{}}}, &entry{Identity: Identity{User: &user.User{}}}
	fill(reflect.ValueOf(&full.Identity).Elem(), new(int64))
	full.enrolment, full.token.name = "", "" // neither is ever read from a session's row

	rows, entries := newRows(), []*entry{full, empty}
	for _, word := range commonWords() {
		entries = append(entries, &entry{Identity: Identity{User: &user.User{Name: word, Surname: word + "s"}}})
	}
	for _, e := range entries {
		if got := rows.unpack(rows.pack(e)); !reflect.DeepEqual(got, e) {
			t.Errorf("got %+v %+v\nwant %+v %+v", got, got.User, e, e.User)
		}
	}
}
