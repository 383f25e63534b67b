package server

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/basic"
	"github.com/miftah-auth/miftah/internal/api/bearer"
	"github.com/miftah-auth/miftah/internal/api/marketplace"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/api/pbauth"
	"github.com/miftah-auth/miftah/internal/api/push"
	"github.com/miftah-auth/miftah/internal/api/security"
	"github.com/miftah-auth/miftah/internal/api/services"
	"github.com/miftah-auth/miftah/internal/api/syrian"
	v1 "github.com/miftah-auth/miftah/internal/api/v1"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/feed"
	"github.com/miftah-auth/miftah/internal/auth/idtoken"
	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/notice"
	"github.com/miftah-auth/miftah/internal/auth/notify"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/web/metrics"
)

// contracts lists the APIs. Of two that share a path, the earlier is asked first.
func contracts(cfg *config.Config) []api.API {
	return []api.API{
		mobile.API(cfg),
		syrian.API(cfg),
		basic.API(cfg),
		marketplace.API(cfg),
		v1.API(cfg),
	}
}

func (s *Server) bootstrap(e *core.BootstrapEvent) error {
	if s.Core != nil { // PocketBase bootstraps again after a restart that failed
		return s.open(e)
	}
	cfg, err := s.loadConfig()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.DataDir(), 0o700); err != nil {
		return err
	}
	k, err := keys.Load(s.DataDir(), cfg.Secret, cfg.JWTSecret)
	if err != nil {
		return err
	}
	if err := s.join(e.App, cfg, k); err != nil {
		return err
	}
	if err := s.build(e.App, cfg, k); err != nil {
		return err
	}
	return s.open(e)
}

// open lets PocketBase open the database.
func (s *Server) open(e *core.BootstrapEvent) error {
	if err := e.Next(); err != nil {
		return err
	}
	if !s.isPrimary() {
		return s.superusers.Refresh()
	}
	return s.superusers.Start()
}

func (s *Server) loadConfig() (*config.Config, error) {
	environ := s.opts.Environ
	if environ == nil {
		if err := config.LoadDotEnv(); err != nil {
			return nil, err
		}
		environ = os.Environ()
	}
	cfg, err := config.Load(environ)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, contract := range contracts(cfg) {
		names = append(names, contract.Name)
	}
	return cfg, cfg.CheckAPIs(names)
}

func (s *Server) build(app core.App, cfg *config.Config, k keys.Keys) (err error) {
	now := s.opts.Now
	s.metrics = metrics.New()
	codes, err := s.buildDelivery(app, cfg, k)
	if err != nil {
		return err
	}

	trail, news := audit.New(app, cfg.AuditRetention, now), feed.New(s.Outbox, now)
	factors, err := factor.New(cfg, k, now)
	if err != nil {
		return err
	}
	sessions := session.New(session.Deps{
		App: app, Config: cfg, Keys: k, Factors: factors, Events: s.Events, Audit: trail, Feed: news, Now: now,
		Writes: s.writes(), HandOver: s.handOver,
	})
	accounts := account.New(account.Deps{
		App: app, Config: cfg, Sessions: sessions, Audit: trail, Feed: news, Events: s.Events, Now: now,
		Passwords: password.NewPool(cfg.BcryptCost, s.hashers),
		Codes:     codes, Factors: factors, Notices: notice.New(codes),
	})
	s.Core = &api.Core{
		App: app, Config: cfg, Accounts: accounts, Sessions: sessions, Now: now, Repeats: api.NewRepeats(accounts), Media: media.New(app, cfg, sessions, now),
	}
	app.OnTerminate().Bind(&hook.Handler[*core.TerminateEvent]{Priority: afterRequests, Func: s.stop})

	s.superusers = keys.GuardSuperusers(app, k.Superusers)
	own, err := pbauth.Bind(pbauth.Deps{
		App: app, Config: cfg, Accounts: accounts, Sessions: sessions, Superusers: s.superusers, Repeats: s.Core.Repeats, Now: now,
	})
	if err != nil {
		return err
	}
	shared := []api.API{bearer.API(cfg), security.API(idtoken.New(cfg, now)), services.API(), push.API(notify.Of(app)), own}
	if s.Front, err = api.NewFront(s.Core, slices.Concat(contracts(cfg), shared)...); err != nil {
		return err
	}
	if cfg.MetricsToken != "" {
		s.Front.Observe, trail.Observe = s.metrics.Request, s.metrics.Audited
		s.metrics.Watch(accounts.Passwords, s.Outbox)
	}
	return nil
}

func (s *Server) stop(e *core.TerminateEvent) error {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	s.Outbox.Stop(ctx)
	s.Core.Accounts.Passwords.Close()
	return errors.Join(s.leave(ctx, s.Core.Sessions.Close()), e.Next())
}
