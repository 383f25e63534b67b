package account

import (
	"cmp"
	"context"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// Reauth is one way for a signed-in caller to prove who they are. With two-step
// on, a password or a code needs the request's mfa_code beside it.
type Reauth struct {
	Password string
	Code     string
	Passkey  []byte // a WebAuthn assertion
}

// SendReauthCode sends a code to the caller's proven phone or email, and says to
// which. Without a field it prefers the phone. No SMS speaks for an admin.
func (s *Service) SendReauthCode(ctx context.Context, id *session.Identity, field user.Field) (user.Field, error) {
	return asOwner(s, id, func(tx core.App, u *user.User) (user.Field, error) {
		usable := func(f user.Field) bool { return u.Proven(f) && (f == user.FieldEmail || !u.IsAdmin()) }
		if field == "" && usable(user.FieldPhone) {
			field = user.FieldPhone
		}
		if field = cmp.Or(field, user.FieldEmail); !usable(field) {
			return "", fault.Broke("auth_type", "unproven")
		}
		return field, s.Codes.Issue(ctx, tx, otp.Request{Key: reauthKey(id, u.Value(field)), UserID: u.ID, Locale: u.Locale})
	})
}

func reauthKey(id *session.Identity, to string) otp.Key {
	return otp.Key{To: to, Purpose: otp.Reauth, Scope: id.Session.ID}
}

// Reauthenticate makes the caller's session fresh.
func (s *Service) Reauthenticate(ctx context.Context, id *session.Identity, req Reauth) error {
	checked, err := s.Sessions.Confirm(s.App, id)
	if err != nil {
		return err
	}
	if checked.TwoStep && req.Passkey == nil && audit.CallerOf(ctx).SecondStep == "" {
		return fault.MFARequired
	}
	refund, err := s.guesses.take(id)
	if err != nil {
		return err
	}
	if err = s.reauthenticate(ctx, id, checked, req); fault.As(err) == nil || errors.Is(err, fault.ServerBusy) {
		refund()
	} else {
		s.Audit.Failure(ctx, audit.SignInFailed, checked.ID, string(fault.As(err).Code)+" in session "+id.Session.ID)
	}
	return err
}

func (s *Service) reauthenticate(ctx context.Context, id *session.Identity, checked *user.User, req Reauth) error {
	byPassword, wrong := req.Passkey == nil && req.Code == "", fault.Broke("password", "current_password")
	if byPassword {
		if result, err := s.verify(ctx, checked.PasswordHash, req.Password); !result.OK {
			return cmp.Or(err, error(wrong))
		}
	}
	_, err := asOwner(s, id, func(tx core.App, u *user.User) (_ *user.User, err error) {
		switch {
		case req.Passkey != nil:
			err = s.reauthByPasskey(tx, u, req.Passkey)
		case !byPassword:
			err = s.reauthByCode(ctx, tx, id, u, req.Code)
		case u.PasswordHash != checked.PasswordHash:
			err = wrong
		default:
			if err = s.reauthSecondStep(ctx, tx, u); err == nil {
				err = undo.PasswordShown(tx, u.ID)
			}
		}
		if err != nil {
			return nil, err
		}
		return u, s.Sessions.Freshen(tx, id)
	})
	return err
}

func (s *Service) reauthSecondStep(ctx context.Context, tx core.App, u *user.User) error {
	_, due, err := s.Sessions.SecondStep(ctx, tx, u, session.Proof{})
	if due {
		return fault.MFARequired
	}
	return err
}

func (s *Service) reauthByCode(ctx context.Context, tx core.App, id *session.Identity, u *user.User, guess string) error {
	to, err := otp.Destination(tx, u.ID, otp.Reauth, id.Session.ID)
	if err != nil {
		return err
	}
	if _, err := s.Codes.Check(tx, reauthKey(id, to), guess); err != nil {
		return err
	}
	if err := s.reauthSecondStep(ctx, tx, u); err != nil { // a slip in it must not cost another SMS
		return err
	}
	_, err = s.Codes.Spend(tx, reauthKey(id, to), guess)
	return err
}

func (s *Service) reauthByPasskey(tx core.App, u *user.User, assertion []byte) error {
	owner, err := s.Factors.SpendAssertion(tx, assertion)
	if errors.Is(err, fault.InvalidCredentials) || err == nil && owner != u.ID { // a 401 would read as the session's end
		return fault.Broke("credential", "passkey_other")
	}
	return err
}
