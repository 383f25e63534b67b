package account

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Ban refuses an account until a time or, if that is zero, for good.
func (s *Service) Ban(ctx context.Context, by *session.Identity, number int64, until time.Time) (*user.User, error) {
	if !until.IsZero() && !until.After(s.Now()) {
		return nil, fault.Broke("until", "future")
	}
	return s.administer(ctx, by, number, func(u *user.User) { u.IsBanned, u.BannedUntil = true, until })
}

// Unban lifts a ban.
func (s *Service) Unban(ctx context.Context, by *session.Identity, number int64) (*user.User, error) {
	return s.administer(ctx, by, number, func(u *user.User) { u.IsBanned, u.BannedUntil = false, time.Time{} })
}

// Delete soft-deletes an account.
func (s *Service) Delete(ctx context.Context, by *session.Identity, number int64) (*user.User, error) {
	return s.administer(ctx, by, number, func(u *user.User) {
		if !u.IsDeleted() {
			u.DeletedAt = s.Now()
		}
	})
}

// Restore undoes a soft delete, unless another account has taken an identifier since.
func (s *Service) Restore(ctx context.Context, by *session.Identity, number int64) (*user.User, error) {
	return s.administer(ctx, by, number, func(u *user.User) { u.DeletedAt = time.Time{} })
}

// ReleasePhone takes a number off an account, so that its new owner can sign
// up with it. Nothing is sent to the number.
func (s *Service) ReleasePhone(ctx context.Context, by *session.Identity, number int64) (*user.User, error) {
	return s.administer(ctx, by, number, func(u *user.User) { u.Clear(user.FieldPhone) })
}

// EndSessions signs an account out everywhere.
func (s *Service) EndSessions(ctx context.Context, by *session.Identity, number int64) (*user.User, error) {
	return s.asAdmin(by, number, func(tx core.App, admin, target *user.User) (*user.User, error) {
		if _, err := s.Sessions.Fresh(tx, by, admin, session.Guarded); err != nil {
			return nil, err
		}
		return target, errors.Join(s.Sessions.EndAll(ctx, tx, target.ID, "", session.ReasonRevoked), ticket.DropAll(tx, target.ID))
	})
}

// asAdmin runs an operation on an account that the caller may change. Both are
// read in the transaction, so parallel requests see each other's effects.
func (s *Service) asAdmin(by *session.Identity, number int64, fn func(tx core.App, admin, target *user.User) (*user.User, error)) (*user.User, error) {
	return store.TxValue(s.App, func(tx core.App) (*user.User, error) {
		admin, err := s.confirmAdmin(tx, by)
		if err != nil {
			return nil, err
		}
		target, err := user.ByNumber(tx, number)
		switch {
		case err != nil:
			return nil, err
		case target == nil:
			return nil, fault.NotFound
		case target.IsAdmin() && target.ID != admin.ID && !admin.IsSuper:
			return nil, needsSuper()
		}
		return fn(tx, admin, target)
	})
}

func needsSuper() error { return &fault.Error{Code: fault.Forbidden, Reason: "super"} }

func (s *Service) administer(ctx context.Context, by *session.Identity, number int64, edit func(u *user.User)) (*user.User, error) {
	return s.asAdmin(by, number, func(tx core.App, admin, before *user.User) (*user.User, error) {
		if _, err := s.Sessions.Fresh(tx, by, admin, session.Guarded); err != nil {
			return nil, err
		}
		after := *before
		edit(&after)
		return s.storeEdit(ctx, tx, before, &after)
	})
}

// storeEdit applies the rules that every change by an admin obeys, and stores it.
func (s *Service) storeEdit(ctx context.Context, tx core.App, before, after *user.User) (*user.User, error) {
	if *after == *before {
		return before, nil
	}
	if err := s.keepSuperAdmin(tx, before, after); err != nil {
		return nil, err
	}
	if claimsMore(before, after) {
		if err := s.available(tx, claim.AdminEdit, after); err != nil {
			return nil, err
		}
	}
	return s.change(ctx, tx, before.ID, func(u *user.User) { *u = *after })
}

// claimsMore reports whether a change may collide with another account.
func claimsMore(before, after *user.User) bool {
	gained := slices.ContainsFunc(after.Identifiers(), func(id user.Identifier) bool {
		return !slices.Contains(before.Identifiers(), id)
	})
	return !after.IsDeleted() && (gained || before.IsDeleted() || after.Class() != before.Class() || after.Status != before.Status)
}

// keepSuperAdmin refuses a change that would leave no super admin who can sign in.
func (s *Service) keepSuperAdmin(tx core.App, before, after *user.User) error {
	inOffice := func(u *user.User) bool {
		return u.IsAdmin() && u.IsSuper && u.Gate(s.Now()) == nil && len(u.Identifiers()) > 0
	}
	if !inOffice(before) || inOffice(after) {
		return nil
	}
	others, err := user.Select(tx, "WHERE role = 'admin' AND is_super AND id != ?", before.ID)
	if err == nil && !slices.ContainsFunc(others, func(u *user.User) bool { return inOffice(u) && u.HasPassword() }) {
		return fault.LastSuperAdmin
	}
	return err
}
