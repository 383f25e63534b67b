package server

import (
	"context"
	"errors"
	"net"
	"os"
	"runtime"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/api/security"
	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/web/overview"
	"github.com/miftah-auth/miftah/internal/web/pages"
	"github.com/miftah-auth/miftah/internal/web/reference"
)

const (
	// PocketBase's own shutdown, at -9999, cancels every request.
	beforeRequestsAreCancelled = -10000
	afterRequests              = -9000

	afterDevelopersRoutes = 9999

	drainTimeout = 20 * time.Second
)

func (s *Server) serve(e *core.ServeEvent) error {
	// PocketBase's installer would print a superuser's token.
	e.InstallerFunc = nil
	s.drainOnTerminate(e)
	s.makeRoomForHashers()
	store.LeaveLitestreamOutOfBackups(s)

	s.Outbox.Mount(e.Router)
	security.MountAppFiles(e.Router, s.Core.Config)
	if token := s.Core.Config.MetricsToken; token != "" {
		s.metrics.Mount(e.Router, token)
	}
	e.Router.BindFunc(media.NoThumbnails)
	if err := s.mountWeb(e); err != nil {
		return err
	}
	if err := s.Cron().Add("miftahSweep", "17 * * * *", s.sweepAndLog); err != nil {
		return err
	}
	if s.node == nil { // a node does this each time that it becomes the primary
		s.tend()
	}
	if err := e.Next(); err != nil {
		return err
	}

	s.Outbox.Start()
	s.announce()
	return nil
}

func (s *Server) mountAPIs(e *core.ServeEvent) error {
	s.Front.Mount(e.Router)
	return e.Next()
}

// mountWeb adds what a browser opens.
func (s *Server) mountWeb(e *core.ServeEvent) error {
	cfg := s.Core.Config
	var served []string
	for _, api := range s.Front.APIs() {
		if !api.Off {
			served = append(served, api.Name)
		}
	}
	return errors.Join(
		reference.Mount(e.Router, append(served, overview.Name), cfg, version),
		pages.Mount(e.Router, cfg),
		overview.Mount(e, s.Core.Accounts.Codes, s.Core.Sessions),
	)
}

// makeRoomForHashers gives Go's scheduler a slot for each hashing worker on top
// of the usual ones. Otherwise busy workers hold them all, and a read waits
// 10 ms at each step for one to be pre-empted, whatever their threads' priority.
func (s *Server) makeRoomForHashers() {
	if ownsProcess := s.opts.Environ == nil; ownsProcess && os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(2 * s.hashers)
	}
}

// drainOnTerminate lets the requests in flight finish before the server stops.
func (s *Server) drainOnTerminate(e *core.ServeEvent) {
	server := e.Server
	requests, cancelRequests := context.WithCancel(context.Background())
	server.BaseContext = func(net.Listener) context.Context { return requests }

	s.OnTerminate().Bind(&hook.Handler[*core.TerminateEvent]{
		Priority: beforeRequestsAreCancelled,
		Func: func(e *core.TerminateEvent) error {
			if !e.IsRestart { // a restore has swapped the database, and restarts at once
				s.endRealtime() // its requests never finish by themselves
				ctx, cancel := context.WithTimeout(context.Background(), drainTimeout)
				defer cancel()
				_ = server.Shutdown(ctx) // what has not finished by now is cancelled below
			}
			cancelRequests()
			return e.Next()
		},
	})
}

func (s *Server) endRealtime() {
	for id := range s.SubscriptionsBroker().Clients() {
		s.SubscriptionsBroker().Unregister(id)
	}
}
