package session

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// lastUsedStep is how stale a session's last-used time may get.
const lastUsedStep = 5 * time.Minute

// Authenticate says who a bearer token belongs to, if it is live and the gate is open.
func (s *Service) Authenticate(bearer string) (*Identity, error) {
	id, err := s.AuthenticateToEnrol(bearer)
	if err == nil && (id.enrolment != "" || s.MustEnrol(id.User)) {
		return nil, errMustEnrol()
	}
	return id, err
}

func (s *Service) identify(bearer string) (*Identity, error) {
	if bearer == "" {
		return nil, fault.Unauthenticated
	}
	key := keyOf(bearer, false)
	e, now, err := s.lookUp(key, func() (*entry, error) { return s.loadBearer(s.App, bearer) })
	switch {
	case err != nil:
		return nil, err
	case e.token.spent(), e.token.kind == KindRefresh:
		return nil, fault.Unauthenticated
	case passed(e.token.expiresAt, now):
		return nil, fault.TokenExpired
	}
	if err := e.User.Gate(now); err != nil {
		return nil, err
	}
	s.touch(key, e, now)
	return &e.Identity, nil
}

// Check is Authenticate for what outlasts a request, such as a realtime
// connection: it asks only that the session is live and the gate open.
func (s *Service) Check(sessionID string) (*Identity, error) {
	key := keyOf(sessionID, true)
	e, now, err := s.lookUp(key, func() (*entry, error) { return s.loadSession(s.App, sessionID) })
	if err != nil {
		return nil, err
	}
	if err := s.admits(e.User, now); err != nil {
		return nil, err
	}
	return &e.Identity, nil
}

// Confirm reads an identity's account afresh inside a transaction, so that a
// request that was under way during a logout or a ban changes nothing.
func (s *Service) Confirm(tx core.App, id *Identity) (*user.User, error) {
	if id.enrolment != "" {
		return s.enrolling(tx, id.enrolment)
	}
	e, err := s.loadSession(tx, id.Session.ID)
	if err != nil {
		return nil, err
	}
	if err := e.User.Gate(s.Now()); err != nil {
		return nil, err
	}
	return e.User, nil
}

// lookUp gives the entry of a live session, from the cache if it can.
func (s *Service) lookUp(key cacheKey, load func() (*entry, error)) (*entry, time.Time, error) {
	now := s.Now()
	epoch, err := s.cache.catchUp()
	if err != nil {
		return nil, now, err
	}
	if packed, lastUsed, ok := s.cache.get(key); ok {
		e := s.rows.unpack(packed)
		// An entry that looks idle is read again: another of its tokens may be in use.
		if e.lastUsed = lastUsed; s.entryAlive(e, now) {
			return e, now, nil
		}
	}

	e, err := load()
	if err != nil {
		return nil, now, err
	}
	if !s.entryAlive(e, now) {
		return nil, now, fault.Unauthenticated
	}
	if !e.token.spent() {
		s.cache.put(slot{key: key, account: s.cache.accountOf(e.User.ID), read: epoch, lastUsed: e.lastUsed.UnixMilli()}, s.rows.pack(e))
	}
	return e, now, nil
}

func (s *Service) entryAlive(e *entry, now time.Time) bool {
	return s.alive(e.Session, e.lastUsed, now)
}

func (s *Service) touch(key cacheKey, e *entry, now time.Time) {
	s.activity.seen.note(e.Session.ID, now)
	if now.Sub(e.lastUsed) >= min(lastUsedStep, s.Config.SessionIdle/20) {
		s.cache.markUsed(key, now)
		s.activity.note(e.Session.ID, now)
	}
}
