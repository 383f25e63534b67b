package account

import (
	"cmp"
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// OAuth2SignIn is what a provider has said of someone. It is only ever about clients.
type OAuth2SignIn struct {
	Provider string
	Subject  string // the provider's id for them
	Email    string // empty unless the provider vouches for it

	// Name and Locale are for a new account.
	Name   string
	Locale string

	// By is the caller, if signed in. A new link goes to their account.
	By      *session.Identity
	Session session.Request
}

// SignInByOAuth2 opens a session on the account that is linked to the subject.
// Without one it links the caller's, else the email's owner's, else a new one.
func (s *Service) SignInByOAuth2(ctx context.Context, req OAuth2SignIn) (*session.Grant, error) {
	return s.signInByOAuth2(ctx, req, func(_ core.App, signIn func() (*session.Grant, error)) (*session.Grant, error) { return signIn() })
}

// signInByOAuth2 lets a door do more in the transaction, around the sign-in.
func (s *Service) signInByOAuth2(ctx context.Context, req OAuth2SignIn,
	around func(tx core.App, signIn func() (*session.Grant, error)) (*session.Grant, error),
) (*session.Grant, error) {
	if !email.Valid(req.Email) {
		req.Email = ""
	}
	var known string // for the audit trail
	grant, err := store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		u, err := linkedAccount(tx, req.Provider, req.Subject)
		if err != nil {
			return nil, err
		}
		if u != nil {
			known = u.ID
		}
		return around(tx, func() (*session.Grant, error) {
			if u != nil {
				return s.signInByProvider(ctx, tx, u, req.Session)
			}
			req.Session.Brings.Provider, req.Session.Brings.Subject = req.Provider, req.Subject
			if req.By != nil {
				return s.linkCaller(ctx, tx, req)
			}
			return s.linkGuest(ctx, tx, req)
		})
	})
	named := user.Email(req.Email)
	if known != "" && named.Value == "" {
		named.Value = req.Provider
	}
	s.auditRefusal(ctx, audit.SignInFailed, known, named, err)
	return grant, err
}

func (s *Service) signInByProvider(ctx context.Context, tx core.App, u *user.User, req session.Request) (*session.Grant, error) {
	if u.IsAdmin() { // a client that was linked and then promoted, or an admin who is signed in
		return nil, &fault.Error{Code: fault.Forbidden, Reason: "admin_oauth2"}
	}
	return s.signIn(ctx, tx, u, session.By(session.ByOAuth2, session.FactorProvider), req)
}

func (s *Service) linkCaller(ctx context.Context, tx core.App, req OAuth2SignIn) (*session.Grant, error) {
	if req.By.Session.Method == session.ByImpersonation {
		return nil, fault.Forbidden // the link would outlast it
	}
	u, err := s.Sessions.Confirm(tx, req.By)
	if err == nil {
		err = s.guardReach(tx, req.By, u)
	}
	if err != nil {
		return nil, err
	}
	// The caller holds the account and the address, so proving it takes nothing away.
	// Another address is not adopted: once it was proven, an unproven phone would yield.
	if req.Email != "" && email.SameMailbox(u.Email, req.Email) && !u.Proven(user.FieldEmail) {
		req.Session.Brings.Proven = user.Identifier{Field: user.FieldEmail, Value: u.Email}
	}
	return s.signInByProvider(ctx, tx, u, req.Session)
}

func (s *Service) linkGuest(ctx context.Context, tx core.App, req OAuth2SignIn) (*session.Grant, error) {
	t, err := s.asStored(tx, Target{user.Email(req.Email), user.Clients})
	if err != nil {
		return nil, err
	}
	if !email.SameMailbox(t.ID.Value, req.Email) {
		t.ID.Value = ""
	}
	v, err := s.decide(tx, claim.OAuth2, t, "")
	if err != nil {
		return nil, err
	}
	if v.Account != nil && !s.Config.LinkByEmail {
		return nil, fault.Broke(string(user.FieldEmail), "link_first")
	}
	fresh := user.User{Name: req.Name, Locale: req.Locale}
	if number := req.Session.Brings.Vouched; number != "" {
		// Going on without the number would leave its owner with a second, empty account.
		if ok, err := s.mayVouch(tx, number, ""); !ok {
			return nil, cmp.Or(err, error(fault.Broke(string(user.FieldPhone), "link_first")))
		}
		fresh.Vouch(number, s.Now())
	}
	u, err := s.admitProof(ctx, tx, v, t.ID, fresh)
	if err != nil {
		return nil, err
	}
	if v.Account == nil || v.FirstProof { // the link is how the account came to be theirs
		ctx = untold(ctx, u.ID)
	}
	grant, err := s.signInByProvider(ctx, tx, u, req.Session)
	if err == nil {
		grant.IsNew = v.Account == nil
	}
	return grant, err
}
