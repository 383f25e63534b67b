package cluster

import (
	"context"
	"crypto/rand"
	"maps"
	"sync"
	"time"
)

// A replica answers by itself only while it holds a lease, and the primary
// acknowledges a write only once each replica has it, or has run out of lease.
// So a new token, a logout and one's own write hold on every node as soon as
// their reply has left, and no token that a replica does not know is worth asking about.
const (
	// leaseLife is the longest that a replica which stops can delay a write.
	leaseLife = 500 * time.Millisecond

	// reportEvery is how long the primary keeps a replica waiting while nobody writes.
	reportEvery = 100 * time.Millisecond
)

// report is what a replica tells the primary, again and again.
type report struct {
	Node     string
	Release  string
	Position position
	Asks     bool // for a lease; one that has fallen behind does not, so as to delay nobody
}

// grant answers a report. A lease that was asked for counts from when the report
// was sent, and holds once the replica has reached the position.
type grant struct {
	Term     string // differs for each primary, and each start of one
	Position position
	Fits     bool // the replica is of this release, and not ahead on another history
}

type lease struct {
	commits uint64
	until   time.Time
}

// leases is the primary's list of the replicas that answer by themselves.
type leases struct {
	mu       sync.Mutex
	term     string
	byNode   map[string]lease
	ticked   time.Time
	settled  time.Time // until then a replica may be answering that is not on the list
	told     position  // of the last write that the replicas were woken for
	wrote    signal
	reported signal
}

// signal wakes all who wait for it. It needs the lock.
type signal chan struct{}

func (s *signal) next() <-chan struct{} {
	if *s == nil {
		*s = make(signal)
	}
	return *s
}

func (s *signal) send() {
	if *s != nil {
		close(*s)
		*s = nil
	}
}

func (l *leases) begin() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.term, l.byNode, l.ticked, l.settled = rand.Text(), map[string]lease{}, time.Now(), time.Now().Add(leaseLife)
}

// tick notices that this process has stood still, for so long that the replicas may have gone on without it.
func (l *leases) tick() {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	if now.Sub(l.ticked) > reportPatience {
		l.settled = now.Add(leaseLife)
	}
	l.ticked = now
	maps.DeleteFunc(l.byNode, func(_ string, held lease) bool { return held.until.Before(now) })
}

// note takes a report, and gives the term and a signal of the next write.
func (l *leases) note(r report, leased bool) (string, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if leased {
		l.byNode[r.Node] = lease{r.Position.Commits, time.Now().Add(leaseLife)}
		l.reported.send()
	}
	return l.term, l.wrote.next()
}

// owed tells the replicas of p. It gives the time until which one may answer without it, and a signal of the next report.
func (l *leases) owed(p position) (time.Time, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if p != l.told {
		l.told = p
		l.wrote.send()
	}
	until := l.settled
	for _, held := range l.byNode {
		if held.commits < p.Commits && held.until.After(until) {
			until = held.until
		}
	}
	return until, l.reported.next()
}

// Await returns when no replica can answer without what the primary has committed so far.
func (n *Node) Await(ctx context.Context) {
	p, err := n.position()
	if err != nil { // the mount has gone, and with it any way to tell
		return
	}
	n.leases.tick()
	ctx, cancel := context.WithTimeout(ctx, leaseLife) // any later lease begins at p or beyond
	defer cancel()
	for ctx.Err() == nil {
		until, reported := n.leases.owed(p)
		wait := time.Until(until)
		if wait <= 0 {
			return
		}
		select {
		case <-reported:
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
}

func (n *Node) answer(ctx context.Context, r report) (g grant, err error) {
	own, err := n.position()
	if err != nil {
		return g, err
	}
	g.Fits = r.Release == n.release && r.Position.Commits <= own.Commits

	// The position is read after the lease is listed, so that each write is in the one or waits for the other.
	var wrote <-chan struct{}
	g.Term, wrote = n.leases.note(r, g.Fits && r.Asks)
	if g.Position, err = n.position(); err != nil || !r.Asks || g.Position != r.Position {
		return g, err
	}
	select {
	case <-wrote:
	case <-time.After(reportEvery):
	case <-ctx.Done():
	}
	g.Position, err = n.position()
	return g, err
}
