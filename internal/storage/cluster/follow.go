package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"strings"
	"time"
)

const (
	// A primary is silent once two reports in a row have failed. One proves nothing:
	// it may be this node that stood still.
	reportPatience = 600 * time.Millisecond
	silentAfter    = 2

	// patience is how long a primary may say nothing before what was sent to it is given up.
	patience = 5 * time.Second

	// catchUp is how fast a replica must get each write, to be worth a lease.
	catchUp = 200 * time.Millisecond
)

// Link is the way to a primary that answers.
type Link struct {
	URL    *url.URL
	Silent context.Context // ends when the primary has stopped answering
	Lost   context.Context // ends when it has not come back, or another has its place
}

// Link is nil on the primary, and while the primary is silent or unknown.
func (n *Node) Link() *Link { return n.link.Load() }

// follower reports to the primary, and keeps the node's link and lease.
type follower struct {
	*Node
	id, host, term string
	url            *url.URL
	asks           bool

	failures      int
	lost          context.Context
	silence, lose context.CancelFunc
}

func newFollower(n *Node) *follower {
	f := &follower{Node: n, id: rand.Text(), silence: func() {}, lose: func() {}}
	f.aim()
	return f
}

func (f *follower) run(ctx context.Context) {
	for ctx.Err() == nil {
		if f.aim(); f.url == nil || !f.report(ctx) {
			pause(ctx, lookEvery)
		}
	}
}

// aim turns to the host that the mount names, and takes it to be there until it fails.
func (f *follower) aim() {
	host := f.sight.Load().host
	if host == f.host {
		return
	}
	f.disconnect()
	f.lose()
	f.host, f.url, f.asks, f.failures = host, nil, false, 0
	if f.mark(&f.heard); host == "" {
		return
	}
	var err error
	if f.url, err = url.Parse(strings.ReplaceAll(f.opts.PrimaryURL, HostMark, host)); err != nil {
		f.opts.Say("The primary's name makes no address: " + err.Error() + ".")
		return
	}
	f.connect()
}

func (f *follower) connect() {
	if f.lost == nil || f.lost.Err() != nil {
		f.lost, f.lose = context.WithCancel(context.Background())
	}
	link := &Link{URL: f.url, Lost: f.lost}
	link.Silent, f.silence = context.WithCancel(context.Background())
	f.link.Store(link)
}

func (f *follower) disconnect() {
	f.link.Store(nil)
	f.silence()
}

// report makes one exchange, and says whether the next should follow at once.
func (f *follower) report(ctx context.Context) bool {
	p, unread := f.position()
	asked, sent := f.asks && unread == nil, time.Now()
	f.asks = false

	var g grant
	if err := f.call(ctx, reportPatience, f.url, reportPath, report{f.id, f.release, p, asked}, &g); err != nil {
		if ctx.Err() == nil {
			f.failed(err)
		}
		return f.failures < silentAfter
	}
	if f.Link() == nil {
		f.connect()
		f.opts.Say("The primary answers again, at " + f.url.String() + ".")
	}
	f.failures = 0
	f.mark(&f.heard)
	f.stranger.Store(false)

	if !g.Fits || f.Role() != Replica || !f.reach(ctx, g.Position) {
		return false
	}
	if g.Term != f.term { // what the last primary had and this one lacks is gone now
		f.term = g.Term
		f.duties.Forget()
	}
	if f.asks = true; asked {
		f.stepUntil.Store(int64(sent.Sub(f.born) + leaseLife))
	}
	return true
}

func (f *follower) failed(err error) {
	if errors.Is(err, errStranger) { // its keys would refuse every JWT
		f.stranger.Store(true)
	}
	if f.failures++; f.failures == silentAfter {
		f.disconnect()
		f.opts.Say("The primary does not answer: " + err.Error() + ".")
	}
	if f.failures >= silentAfter && f.since(&f.heard) > patience {
		f.lose()
	}
}

// reach waits a short while for the node's copy to include a position.
func (f *follower) reach(ctx context.Context, want position) bool {
	for began := time.Now(); ; {
		p, err := f.position()
		if err == nil && p.includes(want) {
			return true
		}
		if waited := time.Since(began); err != nil || waited > catchUp || !pause(ctx, max(time.Millisecond, waited/4)) {
			return false
		}
	}
}
