package server

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/pocketbase/pocketbase/core"
)

const (
	// garbageRoom is how much garbage may gather between two collections.
	garbageRoom = 14 << 20

	// leastGCPercent is for a heap that a developer's code has made large.
	leastGCPercent = 25
)

// gcPercent is GOGC for a heap of which so much is in use.
func gcPercent(live uint64) int { return int(max(100*garbageRoom/max(live, 8<<20), leastGCPercent)) }

// paceCollections keeps the room for garbage about constant, unless GOGC is set. By itself
// Go lets the heap grow to twice what is in use, which would count the cache of tokens twice.
func (s *Server) paceCollections(e *core.ServeEvent) error {
	if ownsProcess := s.opts.Environ == nil; !ownsProcess || os.Getenv("GOGC") != "" {
		return e.Next()
	}
	ctx, stop := context.WithCancel(context.Background())
	s.OnTerminate().BindFunc(func(e *core.TerminateEvent) error {
		if !e.IsRestart { // one that fails goes on serving
			stop()
		}
		return e.Next()
	})

	go func() {
		live, percent := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, 0
		for tick := time.Tick(500 * time.Millisecond); ; {
			metrics.Read(live)
			if want := gcPercent(live[0].Value.Uint64()); want != percent {
				percent = want
				debug.SetGCPercent(percent)
			}
			select {
			case <-tick:
			case <-ctx.Done():
				return
			}
		}
	}()
	return e.Next()
}
