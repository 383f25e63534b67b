package server

import (
	"context"
	"errors"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/web/overview"
)

// Sweep clears dead rows. Cron runs it every hour.
func (s *Server) Sweep() error {
	ctx := audit.With(context.Background(), &audit.Caller{API: audit.DoorCron})
	accounts := s.Core.Accounts
	return errors.Join(
		overview.Sweep(s.Core.App, s.Core.Now()), // before what it counts is swept
		accounts.Sessions.Sweep(ctx),
		accounts.SweepPending(ctx),
		accounts.Notices.Sweep(s.Core.App),
		accounts.Factors.Sweep(s.Core.App),
		undo.Sweep(s.Core.App, s.Core.Now()),
		ticket.Sweep(s.Core.App, s.Core.Now()),
		accounts.Codes.Sweep(s.Core.App),
		accounts.Sweep(ctx),
		accounts.Audit.Sweep(),
		accounts.Feed.SweepBans(ctx, s.Core.App),
		s.Outbox.Sweep(),
		s.Core.Media.Sweep(ctx),
		directory.Index(s),
		user.RestoreIndexes(s),
	)
}

func (s *Server) sweepAndLog() {
	if err := s.Sweep(); err != nil {
		s.Logger().Error("The hourly clean-up failed", "error", err.Error())
	}
}
