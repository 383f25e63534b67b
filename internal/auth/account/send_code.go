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
	return s.sendCode(ctx, t, func(core.App) (otp.Purpose, error) { return otp.Reset, nil })
}

// Resend repeats the code that is under way, for activation or for a reset.
func (s *Service) Resend(ctx context.Context, t Target) error {
	return s.sendCode(ctx, t, func(tx core.App) (otp.Purpose, error) {
		return otp.UnderWay(tx, t.ID.Value, string(t.Class))
	})
}

func (s *Service) sendCode(ctx context.Context, t Target, choose func(tx core.App) (otp.Purpose, error)) error {
	return store.Tx(s.App, func(tx core.App) error {
		purpose, err := choose(tx)
		if err != nil {
			return err
		}
		u, err := s.recipient(tx, t)
		if err != nil {
			return err
		}
		req := otp.Request{Key: t.key(purpose), Decoy: true}
		if u != nil && (purpose == otp.Reset || u.Status == user.Pending) {
			req.UserID, req.Locale, req.Decoy = u.ID, u.Locale, false
		}
		return s.Codes.Issue(ctx, tx, req)
	})
}

// remind sends a pending account its code, if the cooldown and the budgets allow.
func (s *Service) remind(ctx context.Context, m match) error {
	err := s.sendCode(ctx, Target{m.by, m.Class()}, func(core.App) (otp.Purpose, error) { return otp.Activation, nil })
	if f := fault.As(err); f == nil || f.Code == fault.Rejected {
		return err
	}
	return nil
}
