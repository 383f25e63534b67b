package limit

import (
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// newFake gives a limiter of three hits a minute, and the means to move its clock.
func newFake() (l *Limiter, advance func(time.Duration)) {
	now := time.Date(2024, 1, 15, 0, 0, 0, 0, time.UTC)
	return New(3, time.Minute, func() time.Time { return now }), func(d time.Duration) { now = now.Add(d) }
}

// allowed tries a key n times, and counts the hits that were let through.
func allowed(l *Limiter, key string, n int) (count int) {
	for range n {
		if _, ok := l.Take(key); ok {
			count++
		}
	}
	return count
}

func wantAllowed(t *testing.T, l *Limiter, key string, want int) {
	t.Helper()
	if got := allowed(l, key, 10); got != want {
		t.Errorf("%q was allowed %d hits of 10, want %d", key, got, want)
	}
}

func TestAWindowRunsFromTheFirstHitWhateverIsRefused(t *testing.T) {
	t.Parallel()
	l, advance := newFake()
	advance(10 * time.Second)
	l.Take("a")
	advance(20 * time.Second)
	wantAllowed(t, l, "a", 2)
	if wait, ok := l.Take("a"); ok || wait != 40*time.Second {
		t.Errorf("Take = %v, %v", wait, ok)
	}
	wantAllowed(t, l, "b", 3)

	advance(40*time.Second - 1)
	wantAllowed(t, l, "a", 0)
	advance(1)
	wantAllowed(t, l, "a", 3)
}

func TestRefundGivesBackOneHitAndNoCredit(t *testing.T) {
	t.Parallel()
	l, _ := newFake()
	l.Take("a")
	for range 5 {
		l.Refund("a")
	}
	wantAllowed(t, l, "a", 3)
	l.Refund("a")
	wantAllowed(t, l, "a", 1)
}

func TestClearForgetsOnlyItsKey(t *testing.T) {
	t.Parallel()
	l, _ := newFake()
	allowed(l, "a", 3)
	allowed(l, "b", 3)
	l.Clear("a")
	wantAllowed(t, l, "a", 3)
	wantAllowed(t, l, "b", 0)
}

func TestBlockedForetellsTakeAndCountsNothing(t *testing.T) {
	t.Parallel()
	l, advance := newFake()
	for step := range 20 {
		wait, blocked := l.Blocked("a")
		takeWait, ok := l.Take("a")
		if wantBlocked := step%6 >= 3; blocked != wantBlocked || blocked == ok || wait != takeWait {
			t.Errorf("step %d: Blocked = %v, %v; Take = %v, %v", step, wait, blocked, takeWait, ok)
		}
		advance(10 * time.Second)
	}
}

func TestANilLimiterAllowsEverything(t *testing.T) {
	t.Parallel()
	var l *Limiter
	l.Refund("a")
	l.Clear("a")
	wantAllowed(t, l, "a", 10)
	if _, blocked := l.Blocked("a"); blocked {
		t.Error("blocked")
	}
}

func TestAFloodOfKeysTakesBoundedMemoryAndFreesNobody(t *testing.T) {
	t.Parallel()
	l, _ := newFake()
	allowed(l, "guesser", 3)
	for i := range 4 * buckets * bucketSize {
		if _, ok := l.Take(strconv.Itoa(i)); !ok {
			t.Fatalf("new key %d was refused", i)
		}
	}
	for i := range buckets {
		if size := cap(l.buckets()[i].counters); size > bucketSize {
			t.Fatalf("bucket %d has room for %d counters", i, size)
		}
	}
	wantAllowed(t, l, "guesser", 0)
	wantAllowed(t, l, "newcomer", 3)
}

func TestConcurrentCallersShareOneAllowance(t *testing.T) {
	t.Parallel()
	l, _ := newFake()
	var total atomic.Int64
	var callers sync.WaitGroup
	for range 16 {
		callers.Go(func() {
			for key := range 500 {
				l.Blocked(strconv.Itoa(key))
				total.Add(int64(allowed(l, strconv.Itoa(key), 1)))
			}
		})
	}
	callers.Wait()
	if got := total.Load(); got != 3*500 {
		t.Errorf("500 keys were allowed %d hits", got)
	}
}

func TestOneSubscriberIsOneNetwork(t *testing.T) {
	t.Parallel()
	for ip, want := range map[string]string{
		"192.0.2.7":            "192.0.2.7",
		"::ffff:192.0.2.7":     "192.0.2.7",
		"2001:db8:0:1::1":      "2001:db8:0:1::/64",
		"2001:DB8:0:1:a:b:c:d": "2001:db8:0:1::/64",
		"2001:db8:0:2::1%eth0": "2001:db8:0:2::/64",
		"unknown":              "unknown",
	} {
		if got := Network(ip); got != want {
			t.Errorf("Network(%q) = %q, want %q", ip, got, want)
		}
	}
}
