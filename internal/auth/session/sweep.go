package session

import (
	"context"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Sweep clears lapsed sessions, and the switched-off devices
// that are older than a session can idle.
func (s *Service) Sweep(ctx context.Context) error {
	if err := s.activity.flush(); err != nil {
		return err
	}
	now := s.Now()
	idle := now.Add(-s.Config.SessionIdle)
	return errors.Join(
		s.endLapsed(ctx, "last_used <= ?", idle),
		s.endLapsed(ctx, "created <= ?", now.Add(-s.Config.SessionMaxAge)),
		s.endLapsed(ctx, "expires_at != '' AND expires_at <= ?", now),
		store.Sweep(s.App, "devices", "id", "status = FALSE AND updated <= ?", store.Time(idle)),
	)
}

func (s *Service) endLapsed(ctx context.Context, where string, cut time.Time) error {
	type lapsed struct{ id, user string }
	for {
		ended, err := store.TxValue(s.App, func(tx core.App) (int, error) {
			batch, err := store.All(tx, func(row store.Row) (l lapsed, err error) {
				err = row.Scan(&l.id, &l.user)
				return l, err
			}, "SELECT id, user FROM sessions WHERE "+where+" LIMIT 200", store.Time(cut))
			for _, l := range batch {
				err = errors.Join(err, s.end(ctx, tx, l.user, l.id, ReasonExpired))
			}
			return len(batch), err
		})
		if ended == 0 {
			return err
		}
	}
}
