package session

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// entry is an identity as the database has it, not yet judged.
type entry struct {
	Identity
	lastUsed time.Time // as stored, or about to be
}

const sessionColumns = "sessions.id, sessions.api, sessions.method, sessions._factors, sessions._proved_at, sessions.created, sessions.expires_at, sessions.last_used, "

// places lists where sessionColumns go.
func (s *Session) places(lastUsed *time.Time) []any {
	return []any{
		&s.ID, &s.API, (*string)(&s.Method), (*string)(&s.Factors), (*store.Time)(&s.ProvedAt),
		(*store.Time)(&s.Created), (*store.Time)(&s.ExpiresAt), (*store.Time)(lastUsed),
	}
}

func (s *Service) loadSession(app core.App, sessionID string) (*entry, error) {
	r := s.rows.get()
	defer s.rows.pool.Put(r)
	r.lastUsed = s.activity.pendingFor(sessionID) // before the row, so that a flush cannot hide it from both
	return s.scan(app, r, r.ofSession, s.rows.bySession, sessionID)
}

func (s *Service) loadToken(app core.App, tokenID string) (*entry, error) {
	r := s.rows.get()
	defer s.rows.pool.Put(r)
	r.token.id = tokenID
	return s.scan(app, r, r.ofToken, s.rows.byToken, tokenID)
}

func (s *Service) scan(app core.App, r *row, into []any, query, id string) (*entry, error) {
	pending := r.lastUsed
	found, err := store.First(app, func(row store.Row) (bool, error) { return true, row.Scan(into...) }, query, id)
	if !found || err != nil {
		return nil, cmp.Or(err, error(fault.Unauthenticated))
	}
	r.lastUsed = latest(r.lastUsed, pending, s.activity.pendingFor(r.Session.ID))
	return r.copied(), nil
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

// loadBearer finds the row that a genuine token points at.
func (s *Service) loadBearer(app core.App, bearer string) (*entry, error) {
	if len(bearer) > maxBearer {
		return nil, fault.Unauthenticated
	}
	if LooksLikeJWT(bearer) {
		c, err := s.readJWT(app, bearer)
		if err != nil {
			return nil, err
		}
		return s.loadClaimed(app, c)
	}

	number, secret, ok := splitOpaque(bearer)
	if !ok {
		return nil, fault.Unauthenticated
	}
	e, err := s.loadSecret(app, secret)
	if err == nil && number != 0 && e.token.number != 0 && number != e.token.number {
		return nil, fault.Unauthenticated
	}
	return e, err
}

func (s *Service) loadSecret(app core.App, secret string) (e *entry, err error) {
	if !hasOurShape(secret) { // so a typing mistake is no theft
		return s.loadToken(app, idOf(secret))
	}
	for _, id := range []func(string) string{idInFamily, idOf, familyID} {
		if e, err = s.loadToken(app, id(secret)); !errors.Is(err, fault.Unauthenticated) {
			break
		}
	}
	return e, err
}

// readJWT gives the claims of a genuine JWT that names a token.
func (s *Service) readJWT(app core.App, bearer string) (signedClaims, error) {
	if len(bearer) > maxBearer {
		return signedClaims{}, fault.Unauthenticated
	}
	c, err := s.verifyJWT(app, bearer)
	if err == nil && c.ID == "" {
		err = fault.Unauthenticated
	}
	return c, err
}

func (s *Service) loadClaimed(app core.App, c signedClaims) (*entry, error) {
	e, err := s.loadToken(app, c.ID)
	if err != nil {
		return nil, err
	}
	if c.SessionID != e.Session.ID || c.Subject != e.User.ID {
		return nil, fault.Unauthenticated
	}
	e.token.issuedAt = c.IssuedAt.Time
	if e.token.expiresAt.IsZero() || c.ExpiresAt.Before(e.token.expiresAt) {
		e.token.expiresAt = c.ExpiresAt.Time
	}
	return e, nil
}
