package account

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// AdminEdit is what an admin may change. What is empty or nil stays as it is.
type AdminEdit struct {
	FullName *string

	// Identifiers replace those of their fields. An empty value removes one.
	Identifiers []user.Identifier

	Role    user.Role
	IsSuper *bool
	Status  user.Status
	Locale  string

	// CurrentPassword is needed only by admins who set their own.
	Password        string
	CurrentPassword string
}

// Edit changes an account for an admin.
func (s *Service) Edit(ctx context.Context, by *session.Identity, number int64, edit AdminEdit) (*user.User, error) {
	hash, err := s.hashForEdit(ctx, by, number, edit)
	if err != nil {
		return nil, err
	}
	return s.asAdmin(by, number, func(tx core.App, admin, before *user.User) (*user.User, error) {
		after := edit.appliedTo(*before)
		after.PasswordHash = cmp.Or(hash, before.PasswordHash)
		if err := edit.check(admin, before, after); err != nil {
			return nil, err
		}
		if err := s.guardEdit(tx, by, admin, before, after); err != nil {
			return nil, err
		}
		stored, err := s.storeEdit(ctx, tx, before, after)
		if err != nil || stored.Role == before.Role {
			return stored, err
		}
		return stored, ensureRoleProfile(ctx, tx, stored)
	})
}

// guardEdit holds admins to the same freshness as anyone on their own account, and asks it for every change to another's.
func (s *Service) guardEdit(tx core.App, by *session.Identity, admin, before, after *user.User) (err error) {
	switch {
	case before.ID == admin.ID && !slices.Equal(before.Identifiers(), after.Identifiers()):
		err = s.guardReach(tx, by, before)
	case before.ID != admin.ID, after.Role != before.Role, after.Status != before.Status:
		_, err = s.Sessions.Fresh(tx, by, admin, session.Guarded)
	}
	if err == nil && before.ID == admin.ID && after.PasswordHash != before.PasswordHash {
		return s.guardOwnPassword(tx, by, before, after.PasswordHash)
	}
	return err
}

// hashForEdit gives the new password's hash, or "" if there is none.
func (s *Service) hashForEdit(ctx context.Context, by *session.Identity, number int64, edit AdminEdit) (string, error) {
	if edit.Password == "" {
		return "", nil
	}
	admin, err := s.confirmAdmin(s.App, by)
	if err == nil && admin.Number == number {
		err = s.checkCurrent(ctx, by, admin, edit.CurrentPassword)
	}
	if err != nil {
		return "", err
	}
	return s.hashNew(ctx, edit.Password)
}

func (e AdminEdit) appliedTo(u user.User) *user.User {
	if e.FullName != nil && *e.FullName != u.FullName() {
		u.Name, u.Surname = *e.FullName, ""
	}
	for _, id := range e.Identifiers {
		if !u.Has(id) {
			u.Set(id.Clean(), time.Time{})
		}
	}
	u.Role, u.Status, u.Locale = cmp.Or(e.Role, u.Role), cmp.Or(e.Status, u.Status), cmp.Or(e.Locale, u.Locale)
	if e.IsSuper != nil {
		u.IsSuper = *e.IsSuper
	}
	u.IsSuper = u.IsSuper && u.IsAdmin()
	return &u
}

// check judges only what changes, so a tool may send back a whole account.
func (e AdminEdit) check(admin, before, after *user.User) error {
	madeSuper := e.IsSuper != nil && *e.IsSuper && !before.IsSuper
	switch {
	case !admin.IsSuper && (madeSuper || after.IsAdmin() && !before.IsAdmin()):
		return needsSuper()
	case madeSuper && !after.IsAdmin():
		return fault.Broke("is_super", "admins_only")
	case after.Status == user.Pending && before.Status != user.Pending:
		return fault.Broke("status", "in")
	case len(after.Identifiers()) == 0 && len(before.Identifiers()) > 0:
		return fault.Broke(string(before.Identifiers()[0].Field), "last_identifier")
	}
	return nil
}

// ensureRoleProfile gives a new customer or provider the profile that a sign-up would have.
func ensureRoleProfile(ctx context.Context, tx core.App, u *user.User) error {
	collection, _ := user.ProfileOf(u.Role)
	if collection == "" {
		return nil
	}
	exists, err := store.First(tx, store.Column[bool], "SELECT TRUE FROM "+collection+" WHERE user = ?", u.ID)
	if err != nil || exists {
		return err
	}
	return createRoleProfile(ctx, tx, u, "")
}
