package bearer

import (
	"net/http"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/basic"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/api/syrian"
)

func logout(r *api.Request) error {
	issuer := r.Identity.Session.API
	r.SpeakFor(issuer)
	if issuer == basic.Name {
		if err := r.Sessions.LogoutEverywhere(r.Context(), r.Identity); err != nil {
			return err
		}
		return r.JSON(http.StatusOK, basic.Message{Message: r.Text("revoked")})
	}
	if err := r.Sessions.Logout(r.Context(), r.Identity); err != nil {
		return err
	}
	if issuer == syrian.Name { // its apps look for success, beside what any other token gets
		return r.JSON(http.StatusOK, struct {
			Success bool      `json:"success"`
			Data    *struct{} `json:"data"`
			Message string    `json:"message"`
			Status  string    `json:"status"`
		}{Success: true, Message: r.Text("logged_out"), Status: "success"})
	}
	return mobile.Reply(r, "logged_out", nil)
}
