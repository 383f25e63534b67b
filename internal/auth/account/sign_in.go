package account

import (
	"cmp"
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// signIn opens a session, with what the request brings to the account. While a
// second step is due, that waits with the sign-in.
func (s *Service) signIn(ctx context.Context, tx core.App, u *user.User, proof session.Proof, req session.Request) (*session.Grant, error) {
	proof, due, err := s.Sessions.SecondStep(ctx, tx, u, proof)
	if err == nil && !due {
		u, err = s.bring(ctx, tx, u, req.Brings)
	}
	if err == nil && !due && proof.Factors.Has(session.FactorPassword) {
		err = undo.PasswordShown(tx, u.ID)
	}
	if err != nil {
		return nil, err
	}
	return s.Sessions.Open(ctx, tx, u, proof, req)
}

func (s *Service) bring(ctx context.Context, tx core.App, u *user.User, b session.Brings) (_ *user.User, err error) {
	if b.Provider != "" {
		if err := s.link(ctx, tx, u, b.Provider, b.Subject); err != nil {
			return nil, err
		}
	}
	if b.Proven.Value == "" {
		return s.vouch(ctx, tx, u, b.Vouched)
	}
	return s.prove(ctx, tx, u, b.Proven, unchanged)
}

// FinishSignIn takes the request's mfa_code as the second step of a waiting sign-in.
func (s *Service) FinishSignIn(ctx context.Context, mfaToken string) (*session.Grant, error) {
	var about string
	grant, err := store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		waiting, u, err := s.Sessions.Resume(ctx, tx, mfaToken)
		if u != nil {
			about = u.ID
		}
		if err != nil {
			return nil, err
		}
		audit.SpeakFor(ctx, waiting.API)
		return s.signIn(ctx, tx, u, waiting.Proof, waiting.Request)
	})
	s.auditRefusal(ctx, audit.SignInFailed, about, user.Identifier{Value: "the second step"}, err)
	return grant, err
}

// PasskeyOptions starts a sign-in or a reauthentication by passkey.
func (s *Service) PasskeyOptions() ([]byte, error) {
	return store.TxValue(s.App, s.Factors.RequestOptions)
}

// SignInByPasskey opens a session for a WebAuthn assertion. The authenticator
// has verified its user, so it counts as both steps.
func (s *Service) SignInByPasskey(ctx context.Context, assertion []byte, req session.Request) (*session.Grant, error) {
	var about string
	grant, err := store.TxValue(s.App, func(tx core.App) (_ *session.Grant, err error) {
		if about, err = s.Factors.SpendAssertion(tx, assertion); err != nil {
			return nil, err
		}
		u, err := user.ByID(tx, about)
		if u == nil {
			return nil, cmp.Or(err, error(fault.InvalidCredentials))
		}
		proof := session.By(session.ByPasskey, session.FactorPasskey)
		proof.Factors = proof.Factors.With(session.FactorBoth)
		return s.signIn(ctx, tx, u, proof, req)
	})
	s.auditRefusal(ctx, audit.SignInFailed, about, user.Identifier{Value: "a passkey"}, err)
	return grant, err
}
