// Package logout is the one route that the mobile and basic contracts both
// define. The token decides whose rules and envelope apply.
package logout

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

// Name labels the route in metrics. It is no value of MIFTAH_APIS.
const Name = "logout"

//go:embed messages
var messages embed.FS

// API describes the route.
func API(cfg *config.Config) api.API {
	return api.API{
		Name:     Name,
		Off:      !slices.ContainsFunc([]string{mobile.Name, syrian.Name, basic.Name, marketplace.Name}, cfg.Serves),
		Routes:   []api.Route{{Method: http.MethodPost, Path: "/api/logout", Access: api.SignedIn, Handle: logout}},
		Prefixes: []string{"/api/logout"},
		Messages: messages,
		Fail:     fail,
	}
}

func logout(r *api.Request) error {
	r.SpeakFor(r.Identity.Session.API)
	if r.Identity.Session.API == basic.Name {
		if err := r.Sessions.LogoutEverywhere(r.Context(), r.Identity); err != nil {
			return err
		}
		return r.JSON(http.StatusOK, basic.Message{Message: r.Text("revoked")})
	}
	if err := r.Sessions.Logout(r.Context(), r.Identity); err != nil {
		return err
	}
	return mobile.Reply(r, "logged_out", nil)
}

func fail(r *api.Request, f api.Failure) (int, any) {
	if session.LooksLikeJWT(r.Bearer()) || r.Identity != nil && r.Identity.Session.API != basic.Name {
		return mobile.Fail(r, f)
	}
	return basic.Fail(r, f)
}
