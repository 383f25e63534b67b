package session

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	// renewWindow is how long after its issue a renewable JWT buys a new one.
	renewWindow = 14 * 24 * time.Hour

	// renewGrace is how long a renewal whose reply was lost can be repeated.
	renewGrace = time.Minute

	// theftAfter is how long a spent refresh token may come back by accident,
	// from a second tab or a retry. After that, two parties hold it.
	theftAfter = 10 * time.Second
)

// Origin is where a genuine token comes from, whether or not it still works.
type Origin struct {
	SessionID string
	Retired   bool // replaced, or of a session that has lapsed

	userID string
	method Method
}

// OriginOf refuses only a token that is of no session.
func (s *Service) OriginOf(bearer string) (*Origin, error) {
	e, err := s.loadBearer(s.App, bearer)
	if err != nil {
		return nil, err
	}
	return &Origin{e.Session.ID, e.token.spent() || !s.entryAlive(e, s.Now()), e.User.ID, e.Session.Method}, nil
}

// Genuine reports whether we issued a token, whatever has become of it since.
func (s *Service) Genuine(bearer string) bool {
	if LooksLikeJWT(bearer) && len(bearer) <= maxBearer {
		_, err := s.verifyJWT(s.App, bearer)
		return err == nil
	}
	_, err := s.loadBearer(s.App, bearer)
	return err == nil
}

// Renew replaces a FormatRenewable token, which may have expired, and retires it.
func (s *Service) Renew(ctx context.Context, bearer string, device DeviceChange) (*Grant, error) {
	claimed, err := s.readJWT(s.App, bearer) // before the transaction, for which others wait
	if err != nil {
		return nil, err
	}
	return store.TxValue(s.App, func(tx core.App) (*Grant, error) {
		now := s.Now()
		e, err := s.loadClaimed(tx, claimed)
		if err != nil {
			return nil, err
		}
		old := e.token
		if old.kind != KindRenewable || !s.entryAlive(e, now) || now.Sub(old.issuedAt) >= max(renewWindow, s.Config.AccessTTL) {
			return nil, fault.Unauthenticated
		}

		if !s.Config.RefreshExpired && !old.spent() && passed(old.expiresAt, now) {
			return nil, fault.TokenExpired
		}

		next, issued := token{id: neighbourOf(old.id), kind: KindRenewable}, now
		if old.spent() { // the latest to be, so the session's live token is what replaced it
			issued = old.spentAt
			if next.id, err = store.First(tx, store.Column[string], "SELECT id FROM _tokens WHERE session = ? AND spent_at = ''", e.Session.ID); err != nil {
				return nil, err
			}
			if err := s.mayRetry(tx, old, next.id, s.grace(renewGrace), now); err != nil {
				return nil, err
			}
		}
		if err := s.admits(e.User, now); err != nil {
			return nil, err
		}
		if !old.spent() {
			if err := s.replaceJWT(tx, e, next, now); err != nil {
				return nil, err
			}
			if err := s.changeDevice(ctx, tx, &e.Identity, device); err != nil {
				return nil, err
			}
		}
		audit.Report(ctx, tx, audit.Outcome{Session: e.Session.ID})

		grant := &Grant{User: e.User, SessionID: e.Session.ID, ExpiresIn: s.Config.AccessTTL}
		grant.Token, err = s.sign(ctx, tx, s.newClaims(e.User.ID, e.Session, next.id, issued, grant.ExpiresIn))
		return grant, err
	})
}

// neighbourOf gives a new id for a JWT that sorts beside the old one, so that a
// renewal changes one page of the table instead of three.
func neighbourOf(id string) string { return id[:min(len(id), 6)] + rand.Text()[:20] }

func (s *Service) replaceJWT(tx core.App, e *entry, next token, now time.Time) error {
	// Only the latest retired token can be retried, so the earlier one can go.
	if err := store.Exec(tx, "DELETE FROM _tokens WHERE session = ? AND spent_at > ''", e.Session.ID); err != nil {
		return err
	}
	if err := spendAll(tx, e.Session.ID, now); err != nil {
		return err
	}
	return next.insert(tx, e.Session.ID)
}

// Rotate spends a refresh token for a new pair. The bearer is any token of the
// same session, live or not, or is nil where the settings allow that.
func (s *Service) Rotate(ctx context.Context, bearer *Origin, refresh string) (*Grant, error) {
	_, secret, _ := splitOpaque(refresh)
	nextAccess, nextRefresh := s.nextPair(secret)
	return store.TxValue(s.App, func(tx core.App) (*Grant, error) {
		now := s.Now()
		e, err := s.loadRefresh(tx, bearer, secret, now)
		if err != nil {
			return nil, err
		}

		grant := &Grant{User: e.User, SessionID: e.Session.ID, Token: nextAccess, Refresh: nextRefresh}
		audit.Report(ctx, tx, audit.Outcome{Session: e.Session.ID})
		if e.token.spent() {
			if now.Sub(e.token.spentAt) > max(theftAfter, s.grace(0)) {
				return nil, s.stolen(ctx, tx, e)
			}
			if err := s.mayRetry(tx, e.token, idInFamily(grant.Refresh), s.grace(0), now); err != nil {
				return nil, err
			}
			return grant, s.admits(e.User, now)
		}

		if err := s.admits(e.User, now); err != nil {
			return nil, err
		}
		if err := errors.Join(joinFamily(tx, e.token, grant), spendAll(tx, e.Session.ID, now)); err != nil {
			return nil, err
		}
		return grant, s.insertPair(tx, grant, true)
	})
}

func (s *Service) loadRefresh(tx core.App, bearer *Origin, secret string, now time.Time) (*entry, error) {
	e, err := s.loadSecret(tx, secret)
	if err != nil {
		return nil, err
	}
	if e.token.kind != KindRefresh || !s.goesWith(bearer, e) || passed(e.token.expiresAt, now) || !s.entryAlive(e, now) {
		return nil, fault.Unauthenticated
	}
	return e, nil
}

func (s *Service) goesWith(bearer *Origin, refresh *entry) bool {
	if bearer == nil {
		return s.Config.V1RefreshBearer == "optional"
	}
	// Sanctum does not record which of a user's tokens were issued together.
	bothImported := bearer.userID == refresh.User.ID && bearer.method == ByImport && refresh.Session.Method == ByImport
	return bearer.SessionID == refresh.Session.ID || bothImported
}

// grace is how long a refresh can be repeated: the setting, or else the API's own.
func (s *Service) grace(otherwise time.Duration) time.Duration {
	return *cmp.Or(s.Config.RefreshGrace, &otherwise)
}

// mayRetry lets a spent token have its successor again, within the grace and
// while that successor is the newest.
func (s *Service) mayRetry(tx core.App, old token, successorID string, grace time.Duration, now time.Time) error {
	if grace == 0 || now.Sub(old.spentAt) > grace {
		return fault.Unauthenticated
	}
	next, err := s.loadToken(tx, successorID)
	if err == nil && next.token.spent() {
		return fault.Unauthenticated
	}
	return err
}

func (s *Service) stolen(ctx context.Context, tx core.App, e *entry) error {
	if err := s.end(ctx, tx, e.User.ID, e.Session.ID, ReasonTheft); err != nil {
		return err
	}
	if err := s.Audit.Record(ctx, tx, audit.Entry{Action: audit.TokenTheft, User: e.User.ID, Detail: "session " + e.Session.ID}); err != nil {
		return err
	}
	return store.Keep(fault.Unauthenticated)
}

func spendAll(tx core.App, sessionID string, now time.Time) error {
	if err := store.Exec(tx, "UPDATE _tokens SET spent_at = ? WHERE session = ? AND spent_at = ''", store.Time(now), sessionID); err != nil {
		return err
	}
	return markUsed(tx, sessionID, now)
}
