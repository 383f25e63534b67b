package session

import (
	"cmp"
	"errors"
	"sync/atomic"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// entry is an identity as the database has it, not yet judged.
type entry struct {
	Identity
	lastUsed atomic.Int64 // in Unix milliseconds, as stored or about to be
	lastSeen atomic.Int64 // likewise, but exact and only here
}

const (
	sessionColumns = "sessions.id, sessions.api, sessions.method, sessions._factors, sessions._proved_at, sessions.created, sessions.expires_at, sessions.last_used, "
	tokenColumns   = ", _tokens.kind, _tokens.number, _tokens.expires_at, _tokens.spent_at"
	joinUsers      = " JOIN users ON users.id = sessions.user"
)

func selectByToken() string {
	return "SELECT " + sessionColumns + user.Columns() + tokenColumns +
		" FROM _tokens JOIN sessions ON sessions.id = _tokens.session" + joinUsers + " WHERE _tokens.id = ?"
}

// places lists where sessionColumns go.
func (s *Session) places(lastUsed *time.Time) []any {
	return []any{
		&s.ID, &s.API, (*string)(&s.Method), (*string)(&s.Factors), (*store.Time)(&s.ProvedAt),
		(*store.Time)(&s.Created), (*store.Time)(&s.ExpiresAt), (*store.Time)(lastUsed),
	}
}

func (e *entry) places(lastUsed *time.Time) []any {
	e.User = &user.User{}
	return append(e.Session.places(lastUsed), e.User.Places()...)
}

// scanRow reads one row, through the compiled statement when outside a transaction.
func scanRow(app core.App, compiled *store.Statement, query func() string, into []any, arg string) error {
	var (
		found bool
		err   error
	)
	if compiled != nil && !app.IsTransactional() {
		found, err = compiled.Scan(into, arg)
	} else {
		found, err = store.First(app, func(row store.Row) (bool, error) { return true, row.Scan(into...) }, query(), arg)
	}
	if err == nil && !found {
		return fault.Unauthenticated
	}
	return err
}

func (s *Service) loadSession(app core.App, sessionID string) (*entry, error) {
	var (
		e        entry
		lastUsed time.Time
	)
	query := func() string {
		return "SELECT " + sessionColumns + user.Columns() + " FROM sessions" + joinUsers + " WHERE sessions.id = ?"
	}
	pending := s.activity.pendingFor(sessionID)
	if err := scanRow(app, nil, query, e.places(&lastUsed), sessionID); err != nil {
		return nil, err
	}
	e.lastUsed.Store(max(lastUsed.UnixMilli(), pending.UnixMilli()))
	return &e, nil
}

func (s *Service) loadToken(app core.App, tokenID string) (*entry, error) {
	var (
		e        entry
		lastUsed time.Time
	)
	t := &e.token
	t.id = tokenID
	into := append(e.places(&lastUsed), (*string)(&t.kind), &t.number, (*store.Time)(&t.expiresAt), (*store.Time)(&t.spentAt))
	if err := scanRow(app, s.byToken, selectByToken, into, tokenID); err != nil {
		return nil, err
	}
	e.lastUsed.Store(max(lastUsed.UnixMilli(), s.activity.pendingFor(e.Session.ID).UnixMilli()))
	return &e, nil
}

// loadBearer finds the row that a genuine token points at.
func (s *Service) loadBearer(app core.App, bearer string) (*entry, error) {
	if len(bearer) > maxBearer {
		return nil, fault.Unauthenticated
	}
	if LooksLikeJWT(bearer) {
		return s.loadJWT(app, bearer)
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

func (s *Service) loadSecret(app core.App, secret string) (*entry, error) {
	e, err := s.loadToken(app, idOf(secret))
	if errors.Is(err, fault.Unauthenticated) {
		return s.loadRelative(app, secret)
	}
	return e, err
}

func (s *Service) loadJWT(app core.App, bearer string) (*entry, error) {
	c, err := s.verifyJWT(app, bearer)
	if err != nil || c.ID == "" {
		return nil, cmp.Or(err, error(fault.Unauthenticated))
	}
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
