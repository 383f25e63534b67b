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
		if failure != nil && err == nil {
			err = fmt.Errorf("account %s: %w", id, failure)
		}
	}
	return err
}
