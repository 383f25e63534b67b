package account

import (
	"cmp"
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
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
		if err := s.checkCurrent(ctx, checked, current); err != nil {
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
			return s.change(ctx, tx, u.ID, func(u *user.User) { u.PasswordHash = hash })
		})
	})
	return err
}

// checkCurrent draws on the budget of failed logins, or a stolen token could
// guess the password at leisure.
func (s *Service) checkCurrent(ctx context.Context, u *user.User, current string) error {
	if !u.HasPassword() {
		return nil
	}
	if current == "" {
		return fault.Broke(fieldCurrentPassword, "required")
	}
	try, err := s.failures.begin(ctx, u.Identifiers())
	if err != nil {
		return err
	}
	result, err := s.verify(ctx, u.PasswordHash, current)
	if err != nil {
		return err
	}
	if !result.OK {
		return cmp.Or(try.fail(), error(fault.Broke(fieldCurrentPassword, "current_password")))
	}
	if len(try.open) == 0 { // an account can be left with no identifier
		return nil
	}
	return try.blocked(try.open[0])
}
