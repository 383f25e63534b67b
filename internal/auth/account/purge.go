package account

import (
	"context"
	"errors"
	"fmt"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Sweep clears the rows that no rule of accounts needs any more.
func (s *Service) Sweep(ctx context.Context) error {
	return errors.Join(s.sweepDisplaced(), s.purge(ctx))
}

// purge removes for good the accounts that were deleted long enough ago, if a
// setting asks for that. One that cannot go does not hold up the others.
func (s *Service) purge(ctx context.Context) error {
	if s.Config.PurgeDeletedAfter == 0 {
		return nil
	}
	cut := s.Now().Add(-s.Config.PurgeDeletedAfter)
	ids, err := store.All(s.App, store.Column[string],
		"SELECT id FROM users WHERE deleted_at != '' AND deleted_at <= ?", store.Time(cut))

	for _, id := range ids {
		failure := store.Tx(s.App, func(tx core.App) error {
			record, err := tx.FindRecordById(user.Collection, id)
			if err != nil || !user.FromRecord(record).IsDeleted() { // restored meanwhile
				return err
			}
			// The trail keeps what happened, but not the phones and addresses.
			if err := store.Exec(tx, "UPDATE audit_events SET user = '', detail = '' WHERE user = ?", id); err != nil {
				return err
			}
			return tx.DeleteWithContext(ctx, record)
		})
		if failure != nil {
			failure = s.noteBlocked(id, failure)
		}
		if failure != nil && err == nil {
			err = fmt.Errorf("account %s: %w", id, failure)
		}
	}
	return err
}

// noteBlocked excuses a failed purge if a required relation explains it. The
// log says so once, and the account goes when the relation does.
func (s *Service) noteBlocked(id string, failure error) error {
	field, err := store.RequiredBy(s.App, user.Collection, id)
	if field == "" {
		return errors.Join(failure, err)
	}
	added, err := store.Affected(s.App, "INSERT OR IGNORE INTO _blocked_purges (user) VALUES (?)", id)
	if added > 0 {
		s.App.Logger().Warn("A deleted account cannot be purged while a required relation points at it", "account", id, "field", field)
	}
	return err
}

// discard removes a pending account. One that a required relation holds on to
// is soft-deleted instead, which frees its identifiers just as well.
func (s *Service) discard(ctx context.Context, tx core.App, u *user.User) error {
	field, err := store.RequiredBy(tx, user.Collection, u.ID)
	if err != nil {
		return err
	}
	if field != "" {
		_, err := s.change(ctx, tx, u.ID, func(u *user.User) { u.DeletedAt = s.Now() })
		return err
	}
	record, err := tx.FindRecordById(user.Collection, u.ID)
	if err != nil {
		return err
	}
	return tx.DeleteWithContext(context.WithoutCancel(ctx), record)
}
