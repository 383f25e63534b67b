package account

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/idtoken"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// SignInByIDToken is SignInByOAuth2 for what a verified token says, which fills
// the request in. A token is spent once it has given a session or a second step.
func (s *Service) SignInByIDToken(ctx context.Context, token idtoken.Assertion, req OAuth2SignIn) (*session.Grant, error) {
	req.Provider, req.Subject, req.Email = token.Provider, token.Subject, token.Email
	req.Name = fmt.Sprintf("%.255s", cmp.Or(req.Name, strings.TrimSpace(token.Name)))
	req.Session.Brings.Vouched = token.Phone

	// It has no Most, and names no account, so that nothing but time removes one.
	spent := ticket.Book[bool]{Kind: "ID token", Life: token.ExpiresAt.Sub(s.Now()) + time.Hour, Keys: &s.Sessions.Keys, Now: s.Now}
	return s.signInByOAuth2(ctx, req, func(tx core.App, signIn func() (*session.Grant, error)) (*session.Grant, error) {
		if used, err := spent.Get(tx, token.ID); used != nil || err != nil {
			return nil, cmp.Or(err, idtoken.Refused("spent"))
		}
		grant, err := signIn()
		if err == nil || errors.Is(err, fault.MFARequired) {
			err = cmp.Or(spent.Put(tx, token.ID, "", true), err)
		}
		return grant, err
	})
}

// mayVouch reports whether a provider's word can give a number to the account self, or to a new one.
func (s *Service) mayVouch(tx core.App, number, self string) (bool, error) {
	v, err := s.decide(tx, claim.Vouch, Target{user.Phone(number), user.Clients}, self)
	return err == nil && !v.Refused, err
}

// vouch notes a provider's word for an account's phone, or gives it to an account that has none.
func (s *Service) vouch(ctx context.Context, tx core.App, u *user.User, number string) (*user.User, error) {
	if number == "" || u.Phone != "" && (u.Phone != number || !u.PhoneProvenAt.IsZero()) {
		return u, nil
	}
	if ok, err := s.mayVouch(tx, number, u.ID); !ok {
		return u, err
	}
	return s.change(ctx, tx, u.ID, func(u *user.User) { u.Vouch(number, s.Now()) })
}
