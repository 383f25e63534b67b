package account

import (
	"context"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/password"
	"github.com/miftah-auth/miftah/internal/store"
	"github.com/miftah-auth/miftah/internal/user"
)

// contestWindow is how close two sign-ups must be for either to be the owner's.
const contestWindow = time.Hour

// rivalOf gives the password hash of a sign-up within the contest window, or "".
func (s *Service) rivalOf(app core.App, t Target) (claims, string, error) {
	c, err := claimsOn(app, t.ID, t.Class)
	switch {
	case err != nil:
		return c, "", err
	case c.held():
		return c, "", taken(t.ID.Field)
	case len(c.pending) > 0 && s.Now().Sub(c.pending[0].Created) < contestWindow:
		return c, c.pending[0].PasswordHash, nil
	}
	rival, err := store.First(app, store.Column[string],
		"SELECT password FROM _displaced WHERE identifier = ? AND class = ? AND expires_at > ?", t.ID.Value, t.Class, store.Time(s.Now()))
	return c, rival, err
}

// hashAgainst gives the hash to store. When two sign-ups disagree, the code's
// receiver may have made either, so neither password is kept.
func (s *Service) hashAgainst(ctx context.Context, rival, plain string) (string, error) {
	if rival == "" {
		return s.hashNew(ctx, plain)
	}
	result, err := s.verify(ctx, rival, plain)
	if result.OK {
		return rival, err
	}
	return password.None, err
}

// rememberDisplaced keeps a sign-up in the contest after another API has taken
// its place. Otherwise a stranger could clear it away so, delete that account,
// and sign up unopposed while the owner waits for a code.
func rememberDisplaced(tx core.App, id user.Identifier, u *user.User) error {
	return store.Exec(tx, "INSERT OR REPLACE INTO _displaced (identifier, class, password, expires_at) VALUES (?, ?, ?, ?)",
		id.Value, u.Class(), u.PasswordHash, store.Time(u.Created.Add(contestWindow)))
}

func (s *Service) sweepDisplaced() error {
	return store.Sweep(s.App, "_displaced", "rowid", "expires_at <= ?", store.Time(s.Now()))
}
