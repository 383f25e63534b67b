package account

import (
	"cmp"
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Standing is an operation's outcome, and the password that its account then had.
type Standing struct {
	audit.Outcome
	PasswordHash string
}

// StandingOf notes how an operation has left its account.
func (s *Service) StandingOf(app core.App, outcome audit.Outcome) (Standing, error) {
	hash, err := store.First(app, store.Column[string], "SELECT password FROM users WHERE id = ?", outcome.User)
	return Standing{outcome, hash}, err
}

// StillStands asks the gate again before an operation's reply is repeated.
func (s *Service) StillStands(then Standing) error {
	if then.Session != "" {
		if _, err := s.Sessions.Check(then.Session); err != nil {
			return err
		}
	}
	if then.User == "" {
		return nil
	}
	u, err := user.ByID(s.App, then.User)
	switch {
	case u == nil || u.PasswordHash != then.PasswordHash:
		return cmp.Or(err, error(fault.Unauthenticated))
	case u.Barred(s.Now()):
		return u.Gate(s.Now())
	}
	return nil
}

// CountGuess counts a failed login and a wrong reset code against an account,
// for a request that may have been a try at either.
func (s *Service) CountGuess(ctx context.Context, userID string) error {
	u, err := user.ByID(s.App, userID)
	if u == nil {
		return err
	}
	s.Audit.Failure(ctx, audit.SignInFailed, u.ID, "another body under a used Idempotency-Key")
	for _, id := range u.Identifiers() {
		err := store.Tx(s.App, func(tx core.App) error {
			_, err := s.Codes.Check(tx, Target{id, u.Class()}.key(otp.Reset), "wrong")
			return err
		})
		if fault.As(err) == nil && err != nil {
			return err
		}
	}
	try, err := s.failures.begin(ctx, u.Identifiers())
	if err != nil {
		return err
	}
	return try.fail()
}
