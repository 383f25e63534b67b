package session

import (
	"crypto/sha256"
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
	key := cacheKey{digest: sha256.Sum256([]byte(bearer))}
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
	s.touch(e, now)
	return &e.Identity, nil
}

// Check is Authenticate for what outlasts a request, such as a realtime
// connection: it asks only that the session is live and the gate open.
func (s *Service) Check(sessionID string) (*Identity, error) {
	key := cacheKey{digest: sha256.Sum256([]byte(sessionID)), isSession: true}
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
	e, version, err := s.cache.get(key)
	if err != nil {
		return nil, now, err
	}
	// An entry that looks idle is read again: another of its tokens may be in use.
	if e != nil && s.entryAlive(e, now) {
		return e, now, nil
	}

	if e, err = load(); err != nil {
		return nil, now, err
	}
	if !s.entryAlive(e, now) {
		return nil, now, fault.Unauthenticated
	}
	if !e.token.spent() {
		s.cache.put(key, e, version)
	}
	return e, now, nil
}

func (s *Service) entryAlive(e *entry, now time.Time) bool {
	return s.alive(e.Session, time.UnixMilli(e.lastUsed.Load()), now)
}

func (s *Service) touch(e *entry, now time.Time) {
	e.lastSeen.Store(now.UnixMilli())
	step := min(lastUsedStep, s.Config.SessionIdle/20)
	last := e.lastUsed.Load()
	if now.UnixMilli()-last >= step.Milliseconds() && e.lastUsed.CompareAndSwap(last, now.UnixMilli()) {
		s.activity.note(e.Session.ID, now)
	}
}
