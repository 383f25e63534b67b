package hooks

import (
	"slices"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/api/pbauth"
	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// RequireSession is a middleware that lets through only a live token of any
// API, whose users record is then e.Auth. A banned or disabled account gets 403,
// and anyone else, a dashboard superuser too, 401.
func RequireSession() *hook.Handler[*core.RequestEvent] {
	return require(func(string) bool { return true })
}

// RequireRole is [RequireSession] for accounts with one of the roles: "user",
// "customer", "provider" or "admin". The others get 403.
func RequireRole(roles ...string) *hook.Handler[*core.RequestEvent] {
	return require(func(role string) bool { return slices.Contains(roles, role) })
}

func require(allows func(role string) bool) *hook.Handler[*core.RequestEvent] {
	return &hook.Handler[*core.RequestEvent]{Func: func(e *core.RequestEvent) error {
		id, err := pbauth.Identity(e)
		if err != nil {
			return err
		}
		if !allows(string(id.User.Role)) {
			return fault.Forbidden
		}
		return e.Next()
	}}
}
