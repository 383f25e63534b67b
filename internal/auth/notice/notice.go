// Package notice tells people of changes to their accounts, within bounds that
// keep anyone from using it to flood a phone or to run up the SMS bill.
package notice

import (
	"context"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	day = 24 * time.Hour

	// perAccount is how many notices a day an account gets before only the first of each kind goes.
	perAccount = 5

	// Anyone can make an account that claims a stranger's number, and then change it.
	unprovenPerAddress = 10 // an hour
)

// Notice is one change to tell of.
type Notice struct {
	User   string
	Kind   compose.Kind
	Locale string

	// To is where the account is reached. Unproven says that no code has shown that.
	To       []string
	Unproven bool

	// Always is told whatever the bounds.
	Always []string
}

// Service sends notices.
type Service struct {
	codes    *otp.Service
	now      func() time.Time
	unproven *limit.Limiter
}

// New builds the service. Its messages draw on the codes' budget of SMS.
func New(codes *otp.Service) *Service {
	return &Service{codes: codes, now: codes.Now, unproven: limit.If(codes.Config.RateLimits, unprovenPerAddress, time.Hour, codes.Now)}
}

// Send stores a notice's messages in the transaction of the change.
func (s *Service) Send(ctx context.Context, tx core.App, n Notice) error {
	recipients := slices.Clone(n.Always)
	for _, to := range n.To {
		if slices.Contains(recipients, to) {
			continue
		}
		ok, err := s.hasRoom(ctx, tx, n, to)
		if err != nil {
			return err
		}
		if ok {
			recipients = append(recipients, to)
		}
	}

	for _, to := range recipients {
		err := store.Exec(tx, "INSERT INTO _notices (user, kind, recipient, created) VALUES (?, ?, ?, ?)", n.User, n.Kind, to, store.Time(s.now()))
		if err != nil {
			return err
		}
		if err := s.codes.Notify(tx, to, n.Kind, n.Locale); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) hasRoom(ctx context.Context, tx core.App, n Notice, to string) (bool, error) {
	ok, err := store.First(tx, store.Column[bool],
		"SELECT count(*) < ? OR total(kind = ? AND recipient = ?) = 0 FROM _notices WHERE user = ? AND created > ?",
		perAccount, n.Kind, to, n.User, store.Time(s.now().Add(-day)))
	if caller := audit.CallerOf(ctx); ok && n.Unproven && caller.Actor == n.User {
		_, ok = s.unproven.Take(caller.Network())
	}
	return ok, err
}

// Sweep forgets the notices that no longer count against a cap.
func (s *Service) Sweep(app core.App) error {
	return store.Sweep(app, "_notices", "rowid", "created <= ?", store.Time(s.now().Add(-day)))
}
