// Package services is the routes by which a team's other services learn who is
// calling. None of them writes, and all are there whichever APIs are on.
// docs/guides/services.md is their reference.
package services

import (
	"embed"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/mobile"
)

// Name labels the routes in metrics. It is no value of MIFTAH_APIS.
const Name = "services"

const checkPath = "/api/auth/check"

//go:embed messages
var messages embed.FS

// API describes the routes. A proxy or a backend asks for all its users from
// one address, so the limit on requests would shut them all out.
func API() api.API {
	everyone := func(*api.Request) bool { return true }
	return api.API{
		Name: Name,
		Routes: []api.Route{
			{Method: http.MethodGet, Path: "/.well-known/jwks.json", Trusts: everyone, Local: true, Handle: listKeys},
			{Method: http.MethodPost, Path: "/api/introspect", Trusts: HasToken, Reads: true, Local: true, Handle: introspect},
			{Method: http.MethodGet, Path: checkPath, Trusts: everyone, Local: true, Admits: true, Handle: check},
		},
		Messages: messages,
		Fail:     fail,
	}
}

// fail gives a proxy only the refusals that it knows: nginx takes any other for its own failure.
func fail(r *api.Request, f api.Failure) (int, any) {
	if strings.HasPrefix(r.Event.Request.URL.Path, checkPath) && f.Status != http.StatusUnauthorized && f.Status < http.StatusInternalServerError {
		f.Status = http.StatusForbidden
	}
	return mobile.Fail(r, f)
}
