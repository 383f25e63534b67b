// Package bearer holds the routes that belong to no one API. The API that issued
// the caller's token decides their rules and their envelope.
package bearer

import (
	"embed"
	"net/http"
	"slices"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/basic"
	"github.com/miftah-auth/miftah/internal/api/marketplace"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/api/syrian"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
)

// Name labels the routes in metrics. It is no value of MIFTAH_APIS.
const Name = "logout"

//go:embed messages
var messages embed.FS

// API describes the routes.
func API(cfg *config.Config) api.API {
	routes := []api.Route{{Method: http.MethodGet, Path: "/api/user", Access: api.SignedIn, Local: true, Yields: true, Handle: showCaller}}
	if slices.ContainsFunc([]string{mobile.Name, syrian.Name, basic.Name, marketplace.Name}, cfg.Serves) {
		routes = append(routes, api.Route{Method: http.MethodPost, Path: "/api/logout", Access: api.SignedIn, Rescue: true, Enrols: api.BySession, Handle: logout})
	}
	return api.API{Name: Name, Routes: routes, Prefixes: []string{"/api/logout"}, Messages: messages, Fail: fail}
}

func fail(r *api.Request, f api.Failure) (int, any) {
	if session.LooksLikeJWT(r.Bearer()) || r.Identity != nil && r.Identity.Session.API != basic.Name {
		return mobile.Fail(r, f)
	}
	return basic.Fail(r, f)
}
