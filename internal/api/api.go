// Package api is what the APIs share: routing, body reading, validation,
// bearer loading, limits and CORS. An API's own package adds only its names,
// shapes and status codes.
package api

import (
	"io/fs"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
)

// Core is what handlers call.
type Core struct {
	App      core.App
	Config   *config.Config
	Accounts *account.Service
	Sessions *session.Service
	Media    *media.Library
	Repeats  *Repeats
	Now      func() time.Time
}

// API is one contract.
type API struct {
	Name   string
	Routes []Route

	// Off leaves the routes out. Its prefixes still answer 404 in its envelope.
	Off bool

	// Prefixes are the paths at or under which an unknown one is this API's 404.
	Prefixes []string

	// Claims tells from a body's keys whether a request to a path that it shares
	// is its own. has reports whether the body has any of some keys. The first API
	// to claim a request gets it, or else the first of all.
	Claims func(has func(keys ...string) bool) bool

	// Messages holds messages/en.json and messages/ar.json.
	Messages fs.FS

	// Welcome answers a sign-in that began at this API and was finished elsewhere.
	Welcome func(r *Request, grant *session.Grant) error

	// Fail puts a failure in the API's envelope, and may change its status.
	Fail func(r *Request, f Failure) (status int, body any)
}

// Access is who may call a route.
type Access int

// The levels of access.
const (
	Public   Access = iota
	Optional        // public, but a live token is loaded
	SignedIn
	Client
	Admin
	Genuine // a token that we issued, which the handler judges: it may have expired
	Renewal // Genuine, or where the settings allow it, a refresh token in the body alone
)

// Enrols is who may call a route while MIFTAH_MFA_REQUIRED holds their account back.
type Enrols int

// The values of Enrols.
const (
	Never     Enrols = iota
	BySession        // its older sessions
	ByToken          // those, and the token that its sign-in was given
)

// Route is one method on one path.
type Route struct {
	Method string
	Path   string
	Access Access
	Handle func(r *Request) error

	// Rescue marks a route by which an owner throws a thief out. Its requests count
	// against the session and not the account, so that no other session can use them up.
	Rescue bool

	Enrols Enrols

	// Trusts, if set, picks the callers who need no session and meet no limit on
	// requests, such as the team's other services. The rest go by Access.
	Trusts func(r *Request) bool

	// Reads marks a POST that changes nothing, whose reply is never kept for a repeat.
	Reads bool

	// Local marks a token check, which writes nothing, and which a replica so answers itself.
	Local bool

	// Admits marks a route whose success lets a request through a proxy, and which so answers no preflight.
	Admits bool

	// Yields leaves the path to a developer who has a route of their own on it.
	Yields bool

	// Upload leaves the body unread for Request.File.
	Upload bool

	// Outcome, if set, hears how each call ended, refusals included.
	Outcome func(r *Request, err error)
}
