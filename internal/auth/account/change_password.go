package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

const fieldCurrentPassword = "current_password"

// ChangePassword sets the caller's password and ends their other sessions. An
// account without a password needs no current one.
func (s *Service) ChangePassword(ctx context.Context, id *session.Identity, current, plain string) error {
	_, err := retryStale(func() (*user.User, error) {
		checked, err := s.Sessions.Confirm(s.App, id)
		if err != nil {
			return nil, err
		}
		if err := s.checkCurrent(ctx, id, checked, current); err != nil {
			return nil, err
		}
		hash, err := s.hashNew(ctx, plain)
		if err != nil {
			return nil, err
		}
		return asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
			if u.PasswordHash != checked.PasswordHash {
				return nil, errStale
			}
			if err := s.guardOwnPassword(tx, id, u, hash); err != nil {
				return nil, err
			}
			return s.change(ctx, tx, u.ID, func(u *user.User) { u.PasswordHash = hash })
		})
	})
	return err
}

// guardOwnPassword comes before callers set their own password. A first one is a new way in.
func (s *Service) guardOwnPassword(tx core.App, id *session.Identity, u *user.User, hash string) error {
	if !u.HasPassword() {
		return s.guardReach(tx, id, u)
	}
	return undo.FollowPassword(tx, u.ID, u.PasswordHash, hash)
}

func (s *Service) checkCurrent(ctx context.Context, id *session.Identity, u *user.User, current string) error {
	if !u.HasPassword() {
		return nil
	}
	if current == "" {
		return fault.Broke(fieldCurrentPassword, "required")
	}
	refund, err := s.guesses.take(id)
	if err != nil {
		return err
	}
	result, err := s.verify(ctx, u.PasswordHash, current)
	if err == nil && !result.OK {
		return fault.Broke(fieldCurrentPassword, "current_password")
	}
	refund()
	return err
}
