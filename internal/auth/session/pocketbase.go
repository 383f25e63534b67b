package session

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// Extend gives a fresh JWT in PocketBase's format for the token that a request
// came with. Both point at one row, so the new one can outlive neither that
// token's rotation nor its session.
func (s *Service) Extend(id *Identity, life time.Duration) (string, error) {
	now := s.Now()
	if id.token.kind == KindRenewable {
		life = min(life, s.Config.AccessTTL)
	}
	if !id.Session.ExpiresAt.IsZero() {
		life = min(life, id.Session.ExpiresAt.Sub(now))
	}
	c := newClaims(id.User.ID, id.Session.ID, id.token.id, now, life)
	if err := c.addPocketBase(s.App); err != nil {
		return "", err
	}
	return c.sign(s.Keys.JWT)
}

// FileToken gives a token for the address of a protected file. It has a key of
// its own, so that no service that knows the JWT key takes it for a bearer.
func (s *Service) FileToken(id *Identity, life time.Duration) (string, error) {
	c := newClaims(id.User.ID, id.Session.ID, "", s.Now(), life)
	c.Type = core.TokenTypeFile
	return c.sign(s.Keys.Files)
}

// AuthenticateFile checks a file token and its session.
func (s *Service) AuthenticateFile(fileToken string) (*Identity, error) {
	c, ok := verify(fileToken, s.Keys.Files)
	if !ok || c.Type != core.TokenTypeFile || passed(c.ExpiresAt.Time, s.Now()) {
		return nil, fault.Unauthenticated
	}
	return s.Check(c.SessionID)
}
