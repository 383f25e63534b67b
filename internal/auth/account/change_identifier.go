package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

func changeKey(u *user.User, to user.Identifier) otp.Key {
	purpose := otp.ChangeEmail
	if to.Field == user.FieldPhone {
		purpose = otp.ChangePhone
	}
	return otp.Key{To: to.Value, Purpose: purpose, Scope: u.ID}
}

// StartChange sends a code to the phone or email that the caller wants, or has
// and wants to prove.
func (s *Service) StartChange(ctx context.Context, id *session.Identity, to user.Identifier) error {
	_, err := asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		if u.IsAdmin() && to.Field == user.FieldPhone {
			return nil, fault.Forbidden
		}
		if _, err := s.Sessions.Fresh(tx, id, u, session.Guarded); err != nil {
			return nil, err
		}
		to := spelledFor(u, to)
		if u.Proven(to.Field) && u.Has(to) {
			return nil, fault.Broke(string(to.Field), "already_yours")
		}
		if _, err := s.allowed(tx, claim.ProfileChange, Target{to, u.Class()}, u.ID); err != nil {
			return nil, err
		}
		return u, s.Codes.Issue(ctx, tx, otp.Request{Key: changeKey(u, to), UserID: u.ID, Locale: u.Locale})
	})
	return err
}

// ChangeRegion is the country of the number to which the caller's code went,
// by which to read it when it is typed again. It is empty without such a code.
func (s *Service) ChangeRegion(id *session.Identity) (string, error) {
	to, err := otp.Destination(s.App, id.User.ID, otp.ChangePhone, id.User.ID)
	return phone.Region(to), err
}

// FinishChange spends the code and gives the caller the phone or email, proven.
func (s *Service) FinishChange(ctx context.Context, id *session.Identity, to user.Identifier, guess string) (*user.User, error) {
	u, err := asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		to := spelledFor(u, to)
		if _, err := s.Sessions.Fresh(tx, id, u, session.Guarded); err != nil {
			return nil, err
		}
		if _, err := s.Codes.Spend(tx, changeKey(u, to), guess); err != nil {
			return nil, err
		}
		if err := s.guardReach(tx, id, u); err != nil { // only now: a wrong guess is committed
			return nil, err
		}
		return s.prove(ctx, tx, u, to, unchanged)
	})
	s.auditRefusal(ctx, audit.CodeFailed, id.User.ID, to, err)
	return u, err
}

// spelledFor gives the account's own spelling of what it has, and else the clean one.
func spelledFor(u *user.User, id user.Identifier) user.Identifier {
	if u.Value(id.Field) == id.Value {
		return id
	}
	return id.Clean()
}
