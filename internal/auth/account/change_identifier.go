package account

import (
	"context"
	"slices"

	"github.com/pocketbase/pocketbase/core"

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
		if u.Proven(to.Field) && slices.Contains(u.Identifiers(), to) {
			return nil, fault.Broke(string(to.Field), "already_yours")
		}
		c, err := claimsOn(tx, to, u.Class())
		if err != nil {
			return nil, err
		}
		if c.held() && c.holder.ID != u.ID {
			return nil, taken(to.Field)
		}
		return u, s.Codes.Issue(ctx, tx, otp.Request{Key: changeKey(u, to), UserID: u.ID, Locale: u.Locale})
	})
	return err
}

// ChangeRegion is the country of the number to which the caller's code went,
// by which to read it when it is typed again. It is empty without such a code.
func (s *Service) ChangeRegion(id *session.Identity) (string, error) {
	to, err := otp.Destination(s.App, id.User.ID, otp.ChangePhone)
	return phone.Region(to), err
}

// FinishChange spends the code and gives the caller the phone or email, proven.
func (s *Service) FinishChange(ctx context.Context, id *session.Identity, to user.Identifier, guess string) (*user.User, error) {
	return asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		if _, err := s.Codes.Spend(tx, changeKey(u, to), guess); err != nil {
			return nil, err
		}
		if err := s.free(ctx, tx, to, u.Class(), u.ID); err != nil {
			return nil, err
		}
		return s.change(ctx, tx, u.ID, func(u *user.User) { u.Set(to, s.Now()) })
	})
}
