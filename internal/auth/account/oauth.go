package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/password"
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
	Name     string // for a new account

	// By is the caller, if signed in. A new link goes to their account.
	By      *session.Identity
	Session session.Request
}

// SignInByOAuth2 opens a session on the account that is linked to the subject.
// Without one it links the caller's, else the email's owner's, else a new one.
func (s *Service) SignInByOAuth2(ctx context.Context, req OAuth2SignIn) (grant *session.Grant, isNew bool, err error) {
	if !email.Valid(req.Email) {
		req.Email = ""
	}
	var known string // for the audit trail
	grant, err = store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		u, err := linkedAccount(tx, req)
		if err != nil {
			return nil, err
		}
		if u != nil {
			known = u.ID
		} else {
			if u, isNew, err = s.accountToLink(ctx, tx, req); err != nil {
				return nil, err
			}
			if err := link(tx, u.ID, req); err != nil {
				return nil, err
			}
		}
		if u.IsAdmin() { // a client that was linked and then promoted, or an admin who is signed in
			return nil, &fault.Error{Code: fault.Forbidden, Reason: "admin_oauth2"}
		}
		return s.Sessions.Open(ctx, tx, u, session.By(session.ByOAuth2, session.FactorProvider), req.Session)
	})
	named := user.Email(req.Email)
	if known != "" && named.Value == "" {
		named.Value = req.Provider
	}
	s.auditRefusal(ctx, audit.SignInFailed, known, named, err)
	return grant, isNew, err
}

func (s *Service) accountToLink(ctx context.Context, tx core.App, req OAuth2SignIn) (u *user.User, isNew bool, err error) {
	switch {
	case req.By != nil && req.By.Session.Method == session.ByImpersonation:
		return nil, false, fault.Forbidden // the link would outlast it

	case req.By != nil:
		// The caller holds the account and the address, so proving it takes nothing away.
		// Another address is not adopted: once it was proven, an unproven phone would yield.
		u, err = s.Sessions.Confirm(tx, req.By)
		if err == nil && req.Email != "" && email.SameMailbox(u.Email, req.Email) && !u.Proven(user.FieldEmail) {
			u, err = s.prove(ctx, tx, u, user.Identifier{Field: user.FieldEmail, Value: u.Email}, unchanged)
		}
		return u, false, err
	}

	fresh := user.User{Name: req.Name, PasswordHash: password.None}
	t, err := s.asStored(tx, Target{user.Email(req.Email), user.Clients})
	if err != nil {
		return nil, false, err
	}
	if req.Email == "" || !email.SameMailbox(t.ID.Value, req.Email) {
		u, err = s.create(ctx, tx, fresh)
		return u, true, err
	}
	v, err := s.decide(tx, claim.OAuth2, t, "")
	if err != nil {
		return nil, false, err
	}
	u, err = s.admitProof(ctx, tx, v, t.ID, fresh)
	return u, v.Account == nil, err
}
