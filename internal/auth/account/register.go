package account

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func (t Target) key(purpose otp.Purpose) otp.Key {
	return otp.Key{To: t.ID.Value, Purpose: purpose, Scope: string(t.Class)}
}

// Registration asks for an account that waits for its code.
type Registration struct {
	Target
	Password string
	Name     string
	Gender   string
	Locale   string

	// By is the caller, if signed in. An admin may register another.
	By *session.Identity
}

// Register stores a pending account in place of any earlier one, and sends its code.
func (s *Service) Register(ctx context.Context, req Registration) error {
	req.ID = req.ID.Clean()
	if req.Class == user.Admins {
		byAdmin := req.By != nil && req.By.User.IsAdmin()
		if req.ID.Field != user.FieldEmail || !byAdmin && !s.Config.ListsAdmin(req.ID.Value) {
			return fault.Forbidden
		}
		if !s.Config.ListsAdmin(req.ID.Value) {
			if _, err := s.Sessions.ConfirmFresh(s.App, req.By, session.Guarded); err != nil {
				return err
			}
		}
	}
	if err := errors.Join(s.Codes.Reachable(req.ID.Value), s.acceptable(ctx, req.Password)); err != nil {
		return err
	}

	_, err := retryStale(func() (struct{}, error) {
		_, rival, err := s.rivalOf(s.App, req.Target)
		if err != nil {
			return struct{}{}, err
		}
		hash, err := s.hashAgainst(ctx, rival, req.Password)
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, store.Tx(s.App, func(tx core.App) error { return s.register(ctx, tx, req, rival, hash) })
	})
	return err
}

func (s *Service) register(ctx context.Context, tx core.App, req Registration, checked, hash string) error {
	c, rival, err := s.rivalOf(tx, req.Target)
	switch {
	case err != nil:
		return err
	case rival == password.None:
		hash = password.None
	case rival != checked:
		return errStale
	}

	u := user.User{ID: uuid.NewString(), Name: req.Name, Gender: req.Gender, Locale: req.Locale, Status: user.Pending, PasswordHash: hash}
	u.Set(req.ID, time.Time{})
	if req.Class == user.Admins {
		u.Role = user.RoleAdmin
	}

	key := req.key(otp.Activation)
	allowed := s.Codes.Allowed(ctx, tx, key)
	if allowed != nil {
		if err := s.inheritCode(ctx, tx, c, key, &u, allowed); err != nil {
			return err
		}
	}
	if err := s.replace(ctx, tx, req.ID.Field, c.Replaced); err != nil {
		return err
	}
	created, err := s.create(ctx, tx, u)
	if err != nil || allowed != nil {
		return err
	}
	return s.Codes.Issue(ctx, tx, otp.Request{Key: key, UserID: created.ID, Locale: created.Locale})
}

// inheritCode handles a sign-up that may not have a code of its own yet. Within
// the cooldown it is most likely a retry after a lost reply, and takes over the
// code that is on its way.
func (s *Service) inheritCode(ctx context.Context, tx core.App, c claim.Verdict, key otp.Key, u *user.User, refusal error) error {
	if len(c.Replaced) == 0 || fault.As(refusal) == nil || errors.Is(refusal, fault.ChallengeRequired) {
		return refusal
	}
	earlier := c.Replaced[0]
	if earlier.Banned(s.Now()) {
		return refusal
	}
	live, err := s.Codes.LiveFor(tx, key, earlier.ID)
	if err != nil {
		return err
	}
	if live && errors.Is(refusal, fault.CodeCooldown) {
		return otp.Move(tx, key, earlier.ID, u.ID)
	}

	// Whoever used up the number's codes must not keep their password by it.
	if u.PasswordHash != earlier.PasswordHash && earlier.HasPassword() {
		if _, err := s.change(ctx, tx, earlier.ID, func(u *user.User) { u.PasswordHash = password.None }); err != nil {
			return err
		}
	}
	return store.Keep(refusal)
}

// Activate spends a pending account's code and signs it in.
func (s *Service) Activate(ctx context.Context, t Target, guess string, req session.Request) (*session.Grant, error) {
	grant, err := store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		t, err := s.asStored(tx, t)
		if err != nil {
			return nil, err
		}
		code, err := s.Codes.Spend(tx, t.key(otp.Activation), guess)
		if err != nil {
			return nil, err
		}
		u, err := user.ByID(tx, code.UserID)
		if err != nil {
			return nil, err
		}
		if u == nil || u.Status != user.Pending || u.IsDeleted() {
			return nil, otp.Invalid()
		}
		if u, err = s.prove(ctx, tx, u, t.ID, unchanged); err != nil {
			return nil, err
		}
		return s.Sessions.Open(ctx, tx, u, session.By(session.BySignUp, factorOf(t.ID.Field)), req)
	})
	s.auditCodeRefusal(ctx, audit.SignInFailed, t, err)
	return grant, err
}

// factorOf is what a code to a phone or an email shows.
func factorOf(field user.Field) session.Factor {
	if field == user.FieldEmail {
		return session.FactorEmail
	}
	return session.FactorSMS
}
