// Package cluster makes a server one node of several that share a database through
// LiteFS. LiteFS copies the data and names the primary. This package follows the
// node's role, and knows when a replica's copy is fit to answer from.
package cluster

import (
	"context"
	"math"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Role is what a node may do with the database.
type Role string

// The roles.
const (
	Primary  Role = "primary"
	Replica  Role = "replica"
	Detached Role = "detached" // its mount has gone, so it has no database
)

// HostMark is where, in the primary's URL, its host goes.
const HostMark = "{primary}"

// NeverSynced is the lag of a node that has not heard from a primary since its mount was made.
const NeverSynced time.Duration = math.MaxInt64

// Options is what a Node is made from.
type Options struct {
	App        core.App
	Mount      string
	PrimaryURL string
	MaxLag     time.Duration
	Key        keys.Key
	Say        func(note string) // tells the operator
}

// Duties is how the rest of the server follows the node.
type Duties struct {
	Take      func(Role)                            // the node has a new role
	Forget    func()                                // the database's past may have been replaced
	RecordUse func(uses map[string]time.Time) error // a replica has handed over the last use of sessions
}

// Node is this server's place in the cluster.
type Node struct {
	opts    Options
	duties  Duties
	mount   mount
	release string // nodes with other migrations answer for each other only in need
	born    time.Time

	// Transport carries all that goes to the primary.
	Transport *http.Transport

	sight  atomic.Pointer[sight]
	access atomic.Pointer[store.Access]

	reading sync.Mutex // so that a mount that hangs holds one thread
	last    position
	moves   atomic.Uint64

	leases   leases
	link     atomic.Pointer[Link]
	stranger atomic.Bool // the primary has refused this node's secret

	// These are in nanoseconds since born.
	stepUntil atomic.Int64
	heard     atomic.Int64 // the primary's last answer
	looking   atomic.Int64 // the start of a look at the mount that has not ended, or 0

	stop    context.CancelFunc
	stopped chan struct{}
}

// Role is the node's role just now.
func (n *Node) Role() Role { return n.sight.Load().role }

// Access is for store.Connector.
func (n *Node) Access() store.Access { return *n.access.Load() }

// Moves is a number that grows as the database changes, whoever changed it.
func (n *Node) Moves() uint64 { return n.moves.Load() }

// Lag is how old the node's copy may be. It is up to a second while nobody writes.
func (n *Node) Lag() time.Duration {
	switch s := n.sight.Load(); {
	case s.role == Primary:
		return 0
	case s.asOf.IsZero():
		return NeverSynced
	default:
		return time.Since(s.asOf)
	}
}

// InStep reports whether the node's copy holds every write that has been acknowledged.
func (n *Node) InStep() bool {
	role := n.Role()
	return role == Primary || role == Replica && int64(time.Since(n.born)) < n.stepUntil.Load()
}

// Recent reports whether the node's copy will do while the primary cannot be asked.
// The copy may be current while only Miftah is gone there, but then nobody can log out.
func (n *Node) Recent() bool {
	return n.Role() == Primary || !n.stranger.Load() && max(n.Lag(), n.since(&n.heard)) <= n.opts.MaxLag
}

// Hung reports whether the mount has stopped answering, so that any use of the database would wait too.
func (n *Node) Hung() bool {
	began := n.looking.Load()
	return began != 0 && time.Since(n.born)-time.Duration(began) > hungAfter
}

func (n *Node) since(moment *atomic.Int64) time.Duration {
	return time.Since(n.born) - time.Duration(moment.Load())
}

func (n *Node) mark(moment *atomic.Int64) { moment.Store(int64(time.Since(n.born))) }

func (n *Node) position() (position, error) {
	n.reading.Lock()
	defer n.reading.Unlock()
	p, err := n.mount.position()
	if err == nil && p != n.last {
		n.last = p
		n.moves.Add(1)
	}
	return p, err
}

// Start follows the mount and the primary, from the time that the server can take requests.
func (n *Node) Start(duties Duties) {
	var ctx context.Context
	ctx, n.stop = context.WithCancel(context.Background())
	n.duties, n.stopped = duties, make(chan struct{})

	w, f := newWatcher(n), newFollower(n)
	var loops sync.WaitGroup
	loops.Go(func() { w.run(ctx) })
	loops.Go(func() { f.run(ctx) })
	go func() {
		loops.Wait()
		close(n.stopped)
	}()
}

// Stop undoes Start. It gives up on a mount that hangs when ctx ends.
func (n *Node) Stop(ctx context.Context) {
	if n.stop == nil {
		return
	}
	n.stop()
	select {
	case <-n.stopped:
	case <-ctx.Done():
	}
}

// pause reports false if ctx ended first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
