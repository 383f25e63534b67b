package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/password"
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
}

func (c CodeSignIn) target() Target { return Target{user.Phone(c.Phone), user.Clients} }

// SendSignInCode texts a code to a number, which need not have an account.
func (s *Service) SendSignInCode(ctx context.Context, req CodeSignIn) error {
	t := req.target()
	return store.Tx(s.App, func(tx core.App) error {
		c, err := claimsOn(tx, t.ID, t.Class)
		if err != nil {
			return err
		}
		code := otp.Request{Key: t.key(otp.SignIn), Locale: req.Locale}
		if code.Locale == "" {
			code.Locale = user.DefaultLocale
		}
		if u := c.owner(); u != nil {
			code.UserID, code.Locale, code.Decoy = u.ID, u.Locale, u.Barred(s.Now())
		}
		return s.Codes.Issue(ctx, tx, code)
	})
}

// SignInByCode spends a code for a session, on a new account if the number has none.
func (s *Service) SignInByCode(ctx context.Context, req CodeSignIn, guess string, open session.Request) (*session.Grant, error) {
	t := req.target()
	grant, err := store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		if _, err := s.Codes.Spend(tx, t.key(otp.SignIn), guess); err != nil {
			return nil, err
		}
		u, err := s.accountOfProof(ctx, tx, t.ID, user.User{Name: req.Name, Locale: req.Locale})
		if err != nil {
			return nil, err
		}
		return s.Sessions.Open(ctx, tx, u, session.ByCode, open)
	})
	if err == nil {
		s.forgive(ctx, grant.User)
	}
	s.auditCodeRefusal(ctx, t, err)
	return grant, err
}

// accountOfProof gives the client account of someone who has just proven an
// identifier and nothing else. If there is none, it creates one from fresh.
func (s *Service) accountOfProof(ctx context.Context, tx core.App, id user.Identifier, fresh user.User) (*user.User, error) {
	c, err := claimsOn(tx, id, user.Clients)
	if err != nil {
		return nil, err
	}
	u := c.owner()
	switch {
	case u == nil:
		if err := s.free(ctx, tx, id, user.Clients, ""); err != nil {
			return nil, err
		}
		fresh.PasswordHash = password.None
		fresh.Set(id, s.Now())
		return s.create(ctx, tx, fresh)

	case u.Barred(s.Now()):
		return nil, u.Gate(s.Now())

	case !u.AnyProven(): // whoever made the account may not have been its owner
		if err := s.wipe(ctx, tx, u.ID, session.ReasonAccount); err != nil {
			return nil, err
		}
		return s.prove(ctx, tx, u, id, func(u *user.User) { u.PasswordHash = password.None })

	case u.Status == user.Pending:
		return s.prove(ctx, tx, u, id, func(*user.User) {})
	}
	return u, nil
}
