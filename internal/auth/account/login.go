package account

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Login asks for a session by password.
type Login struct {
	// Identifiers are the readings of what was typed, and Classes the accounts
	// that may answer to them, both in the order to try. No classes means
	// clients, then admins.
	Identifiers []user.Identifier
	Classes     []user.Class

	Password string
	Session  session.Request

	// RemindPending sends a pending account its code again.
	RemindPending bool
}

// match is an account that an identifier names.
type match struct {
	*user.User
	by user.Identifier
}

// Login signs in the first account whose password fits. Only then does it say
// that an account is pending, disabled or banned.
func (s *Service) Login(ctx context.Context, req Login) (*session.Grant, error) {
	var about match // for the audit trail
	grant, err := retryStale(func() (*session.Grant, error) {
		try, err := s.failures.begin(ctx, req.Identifiers)
		if err != nil {
			return nil, err
		}
		candidates, err := s.candidates(try.open, req.Classes)
		if err != nil {
			return nil, err
		}
		if len(candidates) > 0 {
			about = candidates[0]
		}

		found, outdated, err := s.guess(ctx, try, candidates, req.Password)
		if err != nil {
			return nil, err
		}
		about = found
		return s.admit(ctx, req, found, outdated)
	})

	if errors.Is(err, fault.AccountPending) && req.RemindPending {
		err = cmp.Or(s.remind(ctx, about), err)
	}
	if about.User != nil {
		s.auditRefusal(ctx, audit.SignInFailed, about.ID, about.by, err)
	} else if len(req.Identifiers) > 0 {
		s.auditRefusal(ctx, audit.SignInFailed, "", req.Identifiers[0], err)
	}
	return grant, err
}

func (s *Service) candidates(ids []user.Identifier, classes []user.Class) ([]match, error) {
	if len(classes) == 0 {
		classes = []user.Class{user.Clients, user.Admins}
	}
	var all []match
	for _, id := range ids {
		found, err := user.With(s.App, id, classes...)
		if err != nil {
			return nil, err
		}
		for _, u := range found {
			if !slices.ContainsFunc(all, func(m match) bool { return m.ID == u.ID }) {
				all = append(all, match{u, user.Identifier{Field: id.Field, Value: u.Value(id.Field)}})
			}
		}
	}
	return all, nil
}

// guess finds the first candidate whose password fits, and counts a failure if none does.
func (s *Service) guess(ctx context.Context, try attempt, candidates []match, plain string) (found match, outdated bool, err error) {
	found, result, err := s.firstFit(ctx, candidates, plain)
	switch {
	case err != nil:
	case result.OK:
		err = try.blocked(found.by)
	default:
		err = cmp.Or(try.fail(), error(fault.InvalidCredentials))
	}
	return found, result.Outdated, err
}

func (s *Service) firstFit(ctx context.Context, candidates []match, plain string) (match, password.Result, error) {
	if len(candidates) == 0 { // an unknown account costs a hash too
		_, err := s.verify(ctx, password.None, plain)
		return match{}, password.Result{}, err
	}
	for _, m := range candidates {
		if result, err := s.verify(ctx, m.PasswordHash, plain); err != nil || result.OK {
			return m, result, err
		}
	}
	return match{}, password.Result{}, nil
}

// admit opens the session, if the password that was checked is still the account's.
func (s *Service) admit(ctx context.Context, req Login, m match, outdated bool) (*session.Grant, error) {
	var upgraded string
	if outdated {
		upgraded, _ = s.Passwords.Hash(ctx, req.Password) // if the pool is busy, the next login does it
	}
	return store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		u, err := user.ByID(tx, m.ID)
		if err != nil {
			return nil, err
		}
		if u == nil || u.IsDeleted() || u.PasswordHash != m.PasswordHash {
			return nil, errStale
		}
		if upgraded != "" { // the same password, so no hook must take it for a new one
			if err := store.Exec(tx, "UPDATE users SET password = ? WHERE id = ?", upgraded, u.ID); err != nil {
				return nil, err
			}
			if err := undo.FollowPassword(tx, u.ID, u.PasswordHash, upgraded); err != nil {
				return nil, err
			}
		}
		return s.signIn(ctx, tx, u, session.By(session.ByPassword, session.FactorPassword), req.Session)
	})
}
