package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Forget sends a reset code. It answers the same whether or not there is an account.
func (s *Service) Forget(ctx context.Context, t Target) error {
	return store.Tx(s.App, func(tx core.App) error {
		t, err := s.resetTarget(tx, t)
		if err != nil {
			return err
		}
		return s.sendCode(ctx, tx, t, otp.Request{Key: t.key(otp.Reset)})
	})
}

// Resend repeats the code that is under way, for activation or for a reset.
// With none under way, only a pending account gets one.
func (s *Service) Resend(ctx context.Context, t Target) error {
	return store.Tx(s.App, func(tx core.App) error {
		t, err := s.asStored(tx, t)
		if err != nil {
			return err
		}
		req, err := s.Codes.Again(tx, t.ID.Value, string(t.Class))
		if err != nil {
			return err
		}
		return s.sendCode(ctx, tx, t, req)
	})
}

// sendCode issues a request to the target's account, or as a decoy if no account is to have it.
func (s *Service) sendCode(ctx context.Context, tx core.App, t Target, req otp.Request) error {
	v, whyNot, err := s.openedOrWhyNot(tx, t, req.Purpose)
	if err != nil {
		return err
	}
	switch u := v.Account; {
	case u == nil:
		req.Decoy = whyNot
	case req.Purpose != otp.Reset && u.Status != user.Pending:
		req.Decoy = otp.NotPending
	default:
		req.UserID, req.Locale = u.ID, u.Locale
	}
	return s.Codes.Issue(ctx, tx, req)
}

// remind sends a pending account its code, if the cooldown and the budgets allow.
func (s *Service) remind(ctx context.Context, m match) error {
	t := Target{m.by, m.Class()}
	err := store.Tx(s.App, func(tx core.App) error { return s.sendCode(ctx, tx, t, otp.Request{Key: t.key(otp.Activation)}) })
	if f := fault.As(err); f == nil || f.Code == fault.Rejected || f.Code == fault.ChallengeRequired {
		return err
	}
	return nil
}
