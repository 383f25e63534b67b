package account

import (
	"cmp"
	"context"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// CodeSignIn is a sign-in by phone alone. It is only ever about clients.
type CodeSignIn struct {
	Phone string

	// Locale and Name are for a number that has no account yet.
	Locale string
	Name   string

	// Password or By shows that an account which only claims the number is the
	// caller's. The number is then proven there, and nothing is taken away.
	Password string
	By       *session.Identity
}

func (c CodeSignIn) target() Target { return Target{user.Phone(c.Phone), user.Clients} }

// SendSignInCode texts a code to a number, which need not have an account.
func (s *Service) SendSignInCode(ctx context.Context, req CodeSignIn) error {
	t := req.target()
	return store.Tx(s.App, func(tx core.App) error {
		v, err := s.decide(tx, claim.CodeSignIn, t, "")
		if err != nil {
			return err
		}
		code := otp.Request{Key: t.key(otp.SignIn), Locale: cmp.Or(req.Locale, user.DefaultLocale)}
		if u := v.Account; u != nil {
			code.UserID, code.Locale = u.ID, u.Locale
			if u.Barred(s.Now()) {
				code.Decoy = otp.Barred
			}
		}
		return s.Codes.Issue(ctx, tx, code)
	})
}

// SignInByCode spends a code for a session, on a new account if the number has none.
func (s *Service) SignInByCode(ctx context.Context, req CodeSignIn, guess string, open session.Request) (*session.Grant, error) {
	t := req.target()
	grant, err := retryStale(func() (*session.Grant, error) {
		shown, err := s.claimantByPassword(ctx, req, guess)
		if err != nil {
			return nil, err
		}
		return store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
			return s.signInByCode(ctx, tx, req, shown, guess, open)
		})
	})
	if err == nil {
		s.forgive(ctx, grant.User)
	}
	s.auditCodeRefusal(ctx, audit.SignInFailed, t, err)
	return grant, err
}

func (s *Service) signInByCode(ctx context.Context, tx core.App, req CodeSignIn, shown *user.User, guess string, open session.Request) (*session.Grant, error) {
	t := req.target()
	if _, err := s.Codes.Check(tx, t.key(otp.SignIn), guess); err != nil {
		return nil, err
	}
	v, err := s.decide(tx, claim.CodeSignIn, t, "")
	if err != nil {
		return nil, err
	}
	claimant, err := s.callersClaim(tx, v, shown, req.By)
	if err != nil {
		return nil, err
	}

	proof, u := session.By(session.ByCode, session.FactorSMS), cmp.Or(claimant, v.Account)
	isNew := u == nil
	if !isNew && u.TwoStep && u.Status == user.Active { // first, so that a slip in the second step costs no other SMS
		if proof, _, err = s.Sessions.SecondStep(ctx, tx, u, proof); err != nil {
			return nil, err
		}
	}
	if _, err := s.Codes.Spend(tx, t.key(otp.SignIn), guess); err != nil {
		return nil, err
	}
	switch {
	case claimant == nil:
		u, err = s.admitProof(ctx, tx, v, t.ID, user.User{Name: req.Name, Locale: req.Locale})
	case claimant.Status == user.Pending:
		u, err = s.prove(ctx, tx, u, t.ID, unchanged)
	default:
		open.Brings.Proven = t.ID
	}
	if err != nil {
		return nil, err
	}
	grant, err := s.signIn(ctx, tx, u, proof, open)
	if err == nil {
		grant.IsNew = isNew
	}
	return grant, err
}

// claimants lists the accounts that a guest's proof would cost something.
func claimants(v claim.Verdict) []*user.User {
	switch {
	case v.FirstProof:
		return append(slices.Clone(v.Losers), v.Account)
	case v.Account != nil:
		return nil
	}
	return v.Losers
}

// claimantByPassword gives the claimant whose password came with a right code.
// A wrong password is a failed login, and leaves the code alive.
func (s *Service) claimantByPassword(ctx context.Context, req CodeSignIn, guess string) (*user.User, error) {
	if req.Password == "" {
		return nil, nil
	}
	t := req.target()
	candidates, err := store.TxValue(s.App, func(tx core.App) (all []match, err error) {
		if _, err := s.Codes.Check(tx, t.key(otp.SignIn), guess); err != nil {
			return nil, err
		}
		v, err := s.decide(tx, claim.CodeSignIn, t, "")
		for _, u := range claimants(v) {
			all = append(all, match{u, t.ID})
		}
		return all, err
	})
	if len(candidates) == 0 {
		return nil, err
	}
	try, err := s.failures.begin(ctx, []user.Identifier{t.ID})
	if err != nil {
		return nil, err
	}
	found, _, err := s.guess(ctx, try, candidates, req.Password)
	return found.User, err
}

// callersClaim gives the claimant that the password or the bearer belongs to, or nil.
func (s *Service) callersClaim(tx core.App, v claim.Verdict, shown *user.User, by *session.Identity) (*user.User, error) {
	for _, u := range claimants(v) {
		switch {
		case shown != nil && u.ID == shown.ID && u.PasswordHash == shown.PasswordHash:
			return u, nil
		case shown == nil && by != nil && u.ID == by.User.ID && by.Session.Method != session.ByImpersonation:
			_, err := s.Sessions.Confirm(tx, by)
			if fault.As(err) != nil {
				continue
			}
			if err == nil && !u.TwoStep { // which is about to be asked
				err = s.guardReach(tx, by, u)
			}
			return u, err
		}
	}
	if shown != nil {
		return nil, errStale
	}
	return nil, nil
}
