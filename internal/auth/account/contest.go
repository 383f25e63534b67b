package account

import (
	"context"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// contestWindow is how long after a sign-up, or its latest code, its maker may still be waiting.
	contestWindow = time.Hour

	// displacedFor is how long a sign-up that another API replaced is remembered.
	displacedFor = 24 * time.Hour
)

// signedUp is an earlier sign-up for the same target.
type signedUp struct {
	hash    string
	created time.Time
}

// rivalOf gives the password hash of a sign-up within the contest window, or "".
func (s *Service) rivalOf(app core.App, t Target) (claim.Verdict, string, error) {
	c, err := s.allowed(app, claim.SignUpWithCode, t, "")
	if err != nil {
		return c, "", err
	}
	earlier, err := earlierSignUp(app, t, c)
	if err != nil || earlier.hash == "" || s.Now().Sub(earlier.created) < contestWindow {
		return c, earlier.hash, err
	}
	asked, err := otp.LastAsked(app, t.ID.Value, otp.Activation)
	if err != nil || s.Now().Sub(asked) >= contestWindow {
		return c, "", err
	}
	return c, earlier.hash, nil
}

func earlierSignUp(app core.App, t Target, c claim.Verdict) (signedUp, error) {
	if len(c.Replaced) > 0 {
		return signedUp{c.Replaced[0].PasswordHash, c.Replaced[0].Created}, nil
	}
	return store.First(app, func(row store.Row) (r signedUp, err error) {
		err = row.Scan(&r.hash, (*store.Time)(&r.created))
		return r, err
	}, "SELECT password, created FROM _displaced WHERE identifier = ? AND class = ?", t.ID.Value, t.Class)
}

// hashAgainst gives the hash to store. When two sign-ups disagree, the code's
// receiver may have made either, so neither password is kept.
func (s *Service) hashAgainst(ctx context.Context, rival, plain string) (string, error) {
	if rival == "" {
		return s.hash(ctx, plain)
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
func (s *Service) rememberDisplaced(tx core.App, id user.Identifier, u *user.User) error {
	return store.Exec(tx, "INSERT OR REPLACE INTO _displaced (identifier, class, password, created, expires_at) VALUES (?, ?, ?, ?, ?)",
		id.Value, u.Class(), u.PasswordHash, store.Time(u.Created), store.Time(s.Now().Add(displacedFor)))
}

func (s *Service) sweepDisplaced() error {
	return store.Sweep(s.App, "_displaced", "rowid", "expires_at <= ?", store.Time(s.Now()))
}
