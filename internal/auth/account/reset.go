package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// opened says which account a code to the target may open, for a reset or an activation.
func (s *Service) opened(tx core.App, t Target, purpose otp.Purpose) (claim.Verdict, error) {
	v, _, err := s.openedOrWhyNot(tx, t, purpose)
	return v, err
}

func (s *Service) openedOrWhyNot(tx core.App, t Target, purpose otp.Purpose) (claim.Verdict, otp.Silence, error) {
	if t.Class == user.Admins && t.ID.Field != user.FieldEmail {
		return claim.Verdict{}, otp.NoAccount, nil // SMS is too easy to divert for an admin
	}
	q := claim.Question{Act: claim.Reset, ID: t.ID, Class: t.Class}
	if purpose == otp.Reset {
		if u, _, err := s.undoable(tx, t); u != nil || err != nil {
			return claim.Verdict{Account: u}, "", err
		}
		q.Distrust = !s.Config.TrustClaims
	}
	v, err := claim.Decide(tx, q)
	switch {
	case v.Account == nil:
		return v, otp.NoAccount, err
	case v.Account.Barred(s.Now()):
		return claim.Verdict{}, otp.Barred, err
	}
	return v, "", err
}

// CheckReset tests a reset code without spending it. A wrong guess counts.
func (s *Service) CheckReset(ctx context.Context, t Target, guess string) error {
	err := store.Tx(s.App, func(tx core.App) error {
		_, _, err := s.checkReset(ctx, tx, t, guess)
		return err
	})
	s.auditCodeRefusal(ctx, audit.CodeFailed, t, err)
	return err
}

func (s *Service) checkReset(ctx context.Context, tx core.App, t Target, guess string) (v claim.Verdict, id user.Identifier, err error) {
	if t, err = s.resetTarget(tx, t); err != nil {
		return v, id, err
	}
	code, err := s.Codes.Check(tx, t.key(otp.Reset), guess)
	if err != nil {
		return v, id, err
	}
	if v, err = s.opened(tx, t, otp.Reset); err == nil && (v.Account == nil || v.Account.ID != code.UserID) {
		return v, id, otp.Invalid()
	}
	audit.Report(ctx, tx, audit.Outcome{User: code.UserID})
	return v, t.ID, err
}

// Reset sets a new password by code, and removes the account's sessions, devices
// and links. Through an identifier from before a change that can be undone, it undoes that too.
func (s *Service) Reset(ctx context.Context, t Target, guess, plain string) error {
	if err := s.acceptable(ctx, plain); err != nil {
		return err
	}
	if err := s.CheckReset(ctx, t, guess); err != nil { // a wrong code must not cost a hash
		return err
	}
	hash, err := s.hash(ctx, plain)
	if err != nil {
		return err
	}

	u, err := store.TxValue(s.App, func(tx core.App) (*user.User, error) {
		v, id, err := s.checkReset(ctx, tx, t, guess)
		if err != nil {
			return nil, err
		}
		if _, err := s.Codes.Spend(tx, Target{id, t.Class}.key(otp.Reset), guess); err != nil {
			return nil, err
		}
		u, earlier, err := s.undoable(tx, Target{id, t.Class})
		if u != nil {
			u, err = s.putBack(ctx, tx, u, earlier, id, hash)
		} else if err == nil {
			u, err = s.reclaim(ctx, tx, v, id, hash, session.ReasonPassword)
		}
		if err != nil {
			return nil, err
		}
		return u, s.Audit.Record(ctx, tx, audit.Entry{Action: audit.PasswordReset, User: u.ID, Detail: "by " + t.ID.Value})
	})
	if err == nil {
		s.forgive(ctx, u)
	}
	return err
}
