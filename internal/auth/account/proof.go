package account

import (
	"context"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// admitProof gives the client account of a guest who has just proven an
// identifier and nothing else. If the verdict opens none, it creates one from fresh.
func (s *Service) admitProof(ctx context.Context, tx core.App, v claim.Verdict, id user.Identifier, fresh user.User) (*user.User, error) {
	switch u := v.Account; {
	case u == nil:
		if err := s.strip(ctx, tx, id.Field, v.Losers); err != nil {
			return nil, err
		}
		fresh.PasswordHash = password.None
		if id.Value != "" {
			fresh.Set(id, s.Now())
		}
		return s.create(ctx, tx, fresh)

	case u.Barred(s.Now()):
		return nil, u.Gate(s.Now())

	case v.FirstProof:
		return s.reclaim(ctx, tx, v, id, password.None, session.ReasonAccount)

	case u.Status == user.Pending:
		return s.prove(ctx, tx, u, id, unchanged)

	default:
		return u, nil
	}
}

// reclaim hands the verdict's account to whoever has proven an identifier of it,
// with a new password or none. Whoever made the account, or borrowed a session
// of it, may have left a way in, so all of those go.
func (s *Service) reclaim(ctx context.Context, tx core.App, v claim.Verdict, id user.Identifier, hash string, reason session.Reason) (*user.User, error) {
	u := v.Account
	if err := s.wipe(ctx, tx, u.ID, reason); err != nil {
		return nil, err
	}
	if v.FirstProof {
		if err := errors.Join(undo.DropClaimed(tx, u.ID), s.tellOfFirstProof(ctx, tx, u, id.Field)); err != nil {
			return nil, err
		}
		ctx = untold(ctx, u.ID)
	}
	if !u.TwoStep { // a passkey alone is one more way in
		if err := s.dropFactors(ctx, tx, u); err != nil {
			return nil, err
		}
	}
	return s.prove(ctx, tx, u, id, func(u *user.User) {
		if u.PasswordHash = hash; u.PhoneVouched() { // by a link that has just gone
			u.Set(user.Phone(u.Phone), time.Time{})
		}
	})
}
