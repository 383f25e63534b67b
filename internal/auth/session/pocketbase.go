package session

import (
	"context"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/config"
)

// Extend gives a fresh JWT in PocketBase's format for the token that a request
// came with. Both point at one row, so the new one can outlive neither that
// token's rotation nor its session.
func (s *Service) Extend(ctx context.Context, id *Identity, life time.Duration) (string, error) {
	now := s.Now()
	if id.token.kind == KindRenewable {
		life = min(life, s.Config.AccessTTL)
	}
	if !id.Session.ExpiresAt.IsZero() {
		life = min(life, id.Session.ExpiresAt.Sub(now))
	}
	c := s.newClaims(id.User.ID, id.Session, id.token.id, now, life)
	if err := c.addPocketBase(s.App); err != nil {
		return "", err
	}
	return s.sign(ctx, s.App, c)
}

// FileToken gives a token for the address of a protected file. It has a key of
// its own, so that no service that knows the JWT key takes it for a bearer.
func (s *Service) FileToken(id *Identity, life time.Duration) (string, error) {
	now := s.Now()
	return jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.MapClaims{
		"sub": id.User.ID, "sid": id.Session.ID, "type": core.TokenTypeFile, "iat": now.Unix(), "exp": now.Add(life).Unix(),
	}).SignedString(s.Keys.Files)
}

// AuthenticateFile checks a file token and its session.
func (s *Service) AuthenticateFile(fileToken string) (*Identity, error) {
	c, ok := verify(fileToken, func(*jwt.Token) (any, error) { return s.Keys.Files, nil }, config.HS256)
	if !ok || passed(c.ExpiresAt.Time, s.Now()) {
		return nil, fault.Unauthenticated
	}
	return s.Check(c.SessionID)
}
