package account

import (
	"context"
	"strconv"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// SignUp asks for an account that is active at once, with nothing proven.
type SignUp struct {
	Profile  user.User
	Password string

	// Session, unless nil, is opened with the account.
	Session *session.Request

	// DeriveUsername fills an empty username from the email, numbered if need be.
	DeriveUsername bool

	// Contact is the phone on a customer's or provider's profile.
	Contact string

	// By is the admin who creates the account. Only an admin, or the command
	// line with Trusted, makes another admin.
	By      *session.Identity
	Trusted bool
}

// SignUp creates the account, the profile of its role and its session, or none of them.
func (s *Service) SignUp(ctx context.Context, req SignUp) (*session.Grant, error) {
	u := req.Profile
	u.Email, u.Status = email.Clean(u.Email), user.Active
	if u.IsAdmin() && req.By == nil && !req.Trusted {
		return nil, fault.Forbidden
	}
	if err := s.available(s.App, claim.SignUp, &u); err != nil { // to spare a hash
		return nil, err
	}
	var err error
	if u.PasswordHash, err = s.hashNew(ctx, req.Password); err != nil {
		return nil, err
	}

	return store.TxValue(s.App, func(tx core.App) (*session.Grant, error) {
		if req.By != nil {
			admin, err := s.confirmAdmin(tx, req.By)
			if err == nil {
				_, err = s.Sessions.Fresh(tx, req.By, admin, session.Guarded)
			}
			if err != nil {
				return nil, err
			}
		}
		if req.DeriveUsername && u.Username == "" {
			if u.Username, err = freeUsername(tx, u.Email); err != nil {
				return nil, err
			}
		}
		if err := s.makeRoom(ctx, tx, &u); err != nil {
			return nil, err
		}
		created, err := s.create(ctx, tx, u)
		if err != nil {
			return nil, err
		}
		if err := createRoleProfile(ctx, tx, created, req.Contact); err != nil {
			return nil, err
		}
		if req.Session == nil {
			audit.Report(ctx, tx, audit.Outcome{User: created.ID})
			return &session.Grant{User: created}, nil
		}
		open := *req.Session
		open.ForAnother = req.By != nil
		return s.Sessions.Open(ctx, tx, created, session.By(session.BySignUp, session.FactorPassword), open)
	})
}

// confirmAdmin reads the caller's account afresh, and refuses a client.
func (s *Service) confirmAdmin(tx core.App, id *session.Identity) (*user.User, error) {
	u, err := s.Sessions.Confirm(tx, id)
	if err == nil && !u.IsAdmin() {
		return nil, fault.Forbidden
	}
	return u, err
}

func (s *Service) makeRoom(ctx context.Context, tx core.App, u *user.User) error {
	if err := s.available(tx, claim.SignUp, u); err != nil {
		return err
	}
	for _, id := range u.Identifiers() {
		c, err := s.decide(tx, claim.SignUp, Target{id, u.Class()}, "")
		if err != nil {
			return err
		}
		if err := s.replace(ctx, tx, id.Field, c.Replaced); err != nil {
			return err
		}
		if len(c.Replaced) > 0 {
			if err := s.rememberDisplaced(tx, id, c.Replaced[0]); err != nil {
				return err
			}
		}
	}
	return nil
}

// freeUsername is the email's local part, or that with the lowest free number.
func freeUsername(tx core.App, address string) (string, error) {
	base := address[:max(strings.LastIndex(address, "@"), 0)]

	// The character after 9 is a colon, so this range holds every numbered name.
	used, err := store.All(tx, store.Column[string],
		"SELECT lower(username) FROM users WHERE username >= ? COLLATE NOCASE AND username < ? COLLATE NOCASE AND deleted_at = ''",
		base, base+":")
	isUsed := make(map[string]bool, len(used))
	for _, name := range used {
		isUsed[name] = true
	}

	name := base
	for n := 1; isUsed[name]; n++ {
		name = base + strconv.Itoa(n)
	}
	return name, err
}

func createRoleProfile(ctx context.Context, tx core.App, u *user.User, contact string) error {
	collection, nameField := user.ProfileOf(u.Role)
	if collection == "" {
		return nil
	}
	profiles, err := tx.FindCachedCollectionByNameOrId(collection)
	if err == nil {
		record := core.NewRecord(profiles)
		record.Set("user", u.ID)
		record.Set(nameField, u.ProfileName())
		record.Set("phone_number", contact)
		err = tx.SaveWithContext(context.WithoutCancel(ctx), record)
	}
	if err == nil || fault.As(err) != nil {
		return err
	}
	return &fault.Error{Code: fault.ProfileFailed, Cause: err}
}
