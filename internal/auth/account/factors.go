package account

import (
	"context"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// asFreshOwner is asOwner for managing factors, which always needs a fresh session.
func asFreshOwner[T any](s *Service, id *session.Identity, fn func(tx core.App, u *user.User) (T, error)) (T, error) {
	return asOwner(s, id, func(tx core.App, u *user.User) (zero T, err error) {
		if _, err := s.Sessions.Fresh(tx, id, u, session.Always); err != nil {
			return zero, err
		}
		return fn(tx, u)
	})
}

// StartTOTP gives the caller a secret for an authenticator app. It counts once it is confirmed.
func (s *Service) StartTOTP(id *session.Identity) (factor.NewTOTP, error) {
	offer, err := s.Factors.MakeTOTP(id.User)
	if err != nil {
		return offer, err
	}
	return asFreshOwner(s, id, func(tx core.App, u *user.User) (factor.NewTOTP, error) {
		return offer, s.Factors.OfferTOTP(tx, u.ID, id.Holder(), offer)
	})
}

// ConfirmTOTP switches two-step on, and gives the recovery codes.
func (s *Service) ConfirmTOTP(ctx context.Context, id *session.Identity, code string) ([]string, error) {
	return asFreshOwner(s, id, func(tx core.App, u *user.User) ([]string, error) {
		if err := s.Factors.ConfirmTOTP(tx, u.ID, id.Holder(), code); err != nil {
			return nil, err
		}
		if err := s.noteFactor(ctx, tx, u, audit.FactorAdded, "totp"); err != nil {
			return nil, err
		}
		return s.switchTwoStepOn(ctx, tx, id)
	})
}

// StartPasskey gives the options for making a passkey.
func (s *Service) StartPasskey(id *session.Identity) ([]byte, error) {
	return asFreshOwner(s, id, s.Factors.CreationOptions)
}

// AddPasskey stores a passkey. One that switches two-step on comes with recovery codes.
func (s *Service) AddPasskey(ctx context.Context, id *session.Identity, answer []byte, p factor.Passkey) (factor.Passkey, []string, error) {
	codes, err := asFreshOwner(s, id, func(tx core.App, u *user.User) (_ []string, err error) {
		p.TwoStep = p.TwoStep || s.Sessions.MustEnrol(u)
		if p, err = s.Factors.AddPasskey(tx, u, answer, p); err != nil {
			return nil, err
		}
		if err := s.noteFactor(ctx, tx, u, audit.FactorAdded, "passkey "+p.ID); err != nil || !p.TwoStep {
			return nil, err
		}
		return s.switchTwoStepOn(ctx, tx, id)
	})
	return p, codes, err
}

// switchTwoStepOn also ends all that one step has earned: other sessions, and tokens for enrolling.
func (s *Service) switchTwoStepOn(ctx context.Context, tx core.App, id *session.Identity) ([]string, error) {
	u, err := s.change(ctx, tx, id.User.ID, func(u *user.User) { u.TwoStep = true })
	if err != nil {
		return nil, err
	}
	if err := errors.Join(s.Sessions.EndAll(ctx, tx, u.ID, id.Session.ID, session.ReasonAccount), ticket.DropAll(tx, u.ID)); err != nil {
		return nil, err
	}
	return s.Factors.NewRecoveryCodes(tx, u.ID)
}

// RenewRecoveryCodes replaces the caller's set.
func (s *Service) RenewRecoveryCodes(ctx context.Context, id *session.Identity) ([]string, error) {
	return asFreshOwner(s, id, func(tx core.App, u *user.User) ([]string, error) {
		if !u.TwoStep {
			return nil, &fault.Error{Code: fault.Validation, Reason: "no_two_step"}
		}
		if err := s.noteFactor(ctx, tx, u, audit.FactorAdded, "recovery codes"); err != nil {
			return nil, err
		}
		return s.Factors.NewRecoveryCodes(tx, u.ID)
	})
}

// RemoveTOTP removes the caller's authenticator app.
func (s *Service) RemoveTOTP(ctx context.Context, id *session.Identity) error {
	return s.removeFactor(ctx, id, "totp", func(tx core.App) error { return factor.RemoveTOTP(tx, id.User.ID) })
}

// RemovePasskey removes one of the caller's passkeys.
func (s *Service) RemovePasskey(ctx context.Context, id *session.Identity, passkeyID string) error {
	return s.removeFactor(ctx, id, "passkey "+passkeyID, func(tx core.App) error { return factor.RemovePasskey(tx, id.User.ID, passkeyID) })
}

// removeFactor switches two-step off with the last factor that asks for it.
func (s *Service) removeFactor(ctx context.Context, id *session.Identity, which string, remove func(tx core.App) error) error {
	_, err := asFreshOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		if err := remove(tx); err != nil {
			return nil, err
		}
		if err := s.noteFactor(ctx, tx, u, audit.FactorRemoved, which); err != nil {
			return nil, err
		}
		left, err := factor.Of(tx, u.ID)
		if err != nil || left.TwoStep() || !u.TwoStep {
			return nil, err
		}
		if err := factor.RemoveRecoveryCodes(tx, u.ID); err != nil {
			return nil, err
		}
		return s.change(ctx, tx, u.ID, func(u *user.User) { u.TwoStep = false })
	})
	return err
}

// ResetFactors removes all of an account's factors for a super admin, as when its owner has lost them.
func (s *Service) ResetFactors(ctx context.Context, by *session.Identity, number int64) (*user.User, error) {
	return s.asAdmin(by, number, func(tx core.App, admin, target *user.User) (*user.User, error) {
		if !admin.IsSuper {
			return nil, needsSuper()
		}
		if _, err := s.Sessions.Fresh(tx, by, admin, session.Always); err != nil {
			return nil, err
		}
		return s.resetFactors(ctx, tx, target)
	})
}

// ResetFactorsOf is ResetFactors for whoever runs the server.
func (s *Service) ResetFactorsOf(ctx context.Context, u *user.User) error {
	return store.Tx(s.App, func(tx core.App) error {
		_, err := s.resetFactors(ctx, tx, u)
		return err
	})
}

func (s *Service) resetFactors(ctx context.Context, tx core.App, u *user.User) (*user.User, error) {
	if err := s.dropFactors(ctx, tx, u); err != nil {
		return nil, err
	}
	return s.change(ctx, tx, u.ID, func(u *user.User) { u.TwoStep = false })
}

func (s *Service) dropFactors(ctx context.Context, tx core.App, u *user.User) error {
	if had, err := factor.RemoveAll(tx, u.ID); err != nil || !had {
		return err
	}
	return s.noteFactor(ctx, tx, u, audit.FactorRemoved, "all")
}

// noteFactor audits a change of factors, and tells the account.
func (s *Service) noteFactor(ctx context.Context, tx core.App, u *user.User, action audit.Action, which string) error {
	kind := compose.KindFactorAdded
	if action == audit.FactorRemoved {
		kind = compose.KindFactorRemoved
	}
	if err := s.Audit.Record(ctx, tx, audit.Entry{Action: action, User: u.ID, Detail: which}); err != nil {
		return err
	}
	return s.tell(ctx, tx, u, kind)
}
