// Package session opens, checks, renews and ends sessions. Every token, a JWT
// too, only points at a row here, so deleting the row revokes it.
package session

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/feed"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/keys"
)

// Collection holds one record for each session.
const Collection = "sessions"

// Method is how a session was earned.
type Method string

// The methods.
const (
	ByPassword      Method = "password"
	ByCode          Method = "code"
	BySignUp        Method = "sign_up"
	ByOAuth2        Method = "oauth2"
	ByPasskey       Method = "passkey"
	ByImpersonation Method = "impersonation"
	ByImport        Method = "import"
)

// Session is what a request needs to know of one.
type Session struct {
	ID  string
	API string
	Proof
	ProvedAt  time.Time // when its holder last showed who they are; zero if never
	Created   time.Time
	ExpiresAt time.Time // zero without a fixed end
}

// Identity is who stands behind a request. Requests share it: never change one.
type Identity struct {
	User    *user.User
	Session Session
	token   token

	enrolment string // in place of a session, a token that can only get the account a factor
}

// Holder names the session, or what stands in for one.
func (id *Identity) Holder() string { return id.Session.ID + id.enrolment }

// Deps is what a Service is built from.
type Deps struct {
	App     core.App
	Config  *config.Config
	Keys    keys.Keys
	Factors *factor.Service
	Events  *event.Hooks
	Audit   *audit.Trail
	Feed    *feed.Feed
	Now     func() time.Time

	// Writes is a number that grows with each of this process's writes.
	Writes func() uint64

	// HandOver, if set, is offered last-used times before they are stored. It
	// takes them on a node that cannot write, for the node that can.
	HandOver func(uses map[string]time.Time) (taken bool, err error)
}

// Service holds the rules of sessions.
type Service struct {
	Deps
	cache    *cache
	activity *activity
	rows     *rows
}

// New builds the service and binds it to the deletion of session records.
func New(deps Deps) *Service {
	s := &Service{
		Deps:     deps,
		activity: newActivity(deps.App, deps.HandOver),
		rows:     newRows(),
		cache:    &cache{changes: newChanges(deps.App, deps.Writes)},
	}
	s.bindRecords()
	return s
}

// Close stores the last-used times that are still waiting.
func (s *Service) Close() error { return s.activity.close() }

// RecordUse stores the last-used times that another node has handed over, by session.
func (s *Service) RecordUse(uses map[string]time.Time) error {
	for sessionID, at := range uses {
		s.activity.note(sessionID, at)
	}
	return s.activity.flush()
}

// Forget empties the cache, for a database whose past may have been replaced.
func (s *Service) Forget() { s.cache.forget() }

func (s *Service) alive(session Session, lastUsed, now time.Time) bool {
	return now.Sub(lastUsed) < s.Config.SessionIdle &&
		now.Sub(session.Created) < s.Config.SessionMaxAge &&
		!passed(session.ExpiresAt, now)
}

// passed reports whether a deadline, if there is one, has come.
func passed(deadline, now time.Time) bool {
	return !deadline.IsZero() && !now.Before(deadline)
}
