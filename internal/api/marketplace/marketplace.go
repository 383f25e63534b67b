// Package marketplace is the Django API whose accounts are customers or
// providers. Its OpenAPI document is its reference.
package marketplace

import (
	"embed"
	"net/http"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/config"
)

// Name is the API's name in settings and sessions.
const Name = "marketplace"

//go:embed messages
var messages embed.FS

// API describes the routes.
func API(cfg *config.Config) api.API {
	return api.API{
		Name: Name,
		Off:  !cfg.Serves(Name),
		Routes: []api.Route{
			{Method: http.MethodPost, Path: "/api/auth/signup/", Handle: signUp},
			{Method: http.MethodPost, Path: "/api/auth/login/", Handle: login},
			{Method: http.MethodGet, Path: "/api/auth/me/", Access: api.SignedIn, Local: true, Yields: true, Handle: ShowCaller},
			{Method: http.MethodPut, Path: "/api/profile/password/", Access: api.Client, Rescue: true, Handle: updatePassword},
			{Method: http.MethodPost, Path: "/api/profile/avatar/", Access: api.Client, Yields: true, Upload: true, Handle: updateAvatar},
		},
		Prefixes: []string{"/api/auth/signup", "/api/auth/login/", "/api/auth/me", "/api/profile/password/", "/api/profile/avatar"},
		Messages: messages,
		Welcome:  welcome,
		Fail:     fail,
	}
}

func fail(_ *api.Request, f api.Failure) (int, any) {
	switch {
	case f.Code == fault.AlreadyTaken:
		f.Status = http.StatusConflict
	case f.Status == http.StatusUnprocessableEntity:
		f.Status = http.StatusBadRequest
	}
	return f.Status, struct {
		Error   string          `json:"error"`
		Details api.FieldErrors `json:"details,omitempty"`
		*api.Demand
	}{f.Errors.First(f.Message), f.Errors, f.Demand}
}
