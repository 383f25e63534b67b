package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// recipient is the account that a code to the target may open, or nil.
func (s *Service) recipient(tx core.App, t Target) (*user.User, error) {
	if t.Class == user.Admins && t.ID.Field != user.FieldEmail {
		return nil, nil // SMS is too easy to divert for an admin
	}
	c, err := claimsOn(tx, t.ID, t.Class)
	if u := c.owner(); u != nil && !u.Barred(s.Now()) {
		return u, err
	}
	return nil, err
}

// CheckReset tests a reset code without spending it. A wrong guess counts.
func (s *Service) CheckReset(t Target, guess string) error {
	return store.Tx(s.App, func(tx core.App) error {
		_, err := s.resetOwner(tx, t, guess)
		return err
	})
}

func (s *Service) resetOwner(tx core.App, t Target, guess string) (*user.User, error) {
	code, err := s.Codes.Check(tx, t.key(otp.Reset), guess)
	if err != nil {
		return nil, err
	}
	u, err := s.recipient(tx, t)
	if err == nil && (u == nil || u.ID != code.UserID) {
		return nil, otp.Invalid()
	}
	return u, err
}

// Reset sets a new password by code, and removes the account's sessions, devices and links.
func (s *Service) Reset(ctx context.Context, t Target, guess, plain string) error {
	if err := s.acceptable(plain); err != nil {
		return err
	}
	if err := s.CheckReset(t, guess); err != nil { // a wrong code must not cost a hash
		return err
	}
	hash, err := s.hashNew(ctx, plain)
	if err != nil {
		return err
	}

	u, err := store.TxValue(s.App, func(tx core.App) (*user.User, error) {
		u, err := s.resetOwner(tx, t, guess)
		if err != nil {
			return nil, err
		}
		// Whoever made the account, or borrowed a session of it, may have left a
		// way in. The codes go too, this one among them.
		if err := s.wipe(ctx, tx, u.ID, session.ReasonPassword); err != nil {
			return nil, err
		}
		if u, err = s.prove(ctx, tx, u, t.ID, func(u *user.User) { u.PasswordHash = hash }); err != nil {
			return nil, err
		}
		return u, s.Audit.Record(ctx, tx, audit.Entry{Action: audit.PasswordReset, User: u.ID, Detail: "by " + t.ID.Value})
	})
	if err == nil {
		s.forgive(ctx, u)
	}
	return err
}
