package v1

import (
	"log/slog"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/session"
)

// pairBody spells its keys otherwise than the login's reply, as the contract does.
type pairBody struct {
	User         userBody `json:"user"`
	AccessToken  string   `json:"accessToken"`
	RefreshToken string   `json:"refreshToken"`
}

func newPairBody(grant *session.Grant) pairBody {
	return pairBody{newUserBody(grant.User), grant.Token, grant.Refresh}
}

func refresh(r *api.Request) error {
	v := r.Validate()
	token := v.Text("refreshToken").Required().String()
	if err := v.Err(); err != nil {
		return err
	}

	grant, err := r.Sessions.Rotate(r.Context(), r.Bearer(), token)
	if strings.Contains(token, "|") {
		actor := slog.Any("actor_id", nil)
		if err == nil {
			actor = slog.Int64("actor_id", grant.User.Number)
		}
		r.Log(slog.LevelWarn, "refresh.deprecated_format", actor, slog.String("note", "send the token without its id| prefix"))
	}
	if err != nil {
		return err
	}
	return reply(r, http.StatusOK, "refreshed", newPairBody(grant))
}

func logout(r *api.Request) error {
	if err := r.Sessions.Logout(r.Context(), r.Identity); err != nil {
		return err
	}
	return reply(r, http.StatusOK, "logged_out", nil)
}

func status(r *api.Request) error {
	return reply(r, http.StatusOK, "status", struct {
		Authenticated bool     `json:"authenticated"`
		User          userBody `json:"user"`
	}{true, newUserBody(r.Identity.User)})
}
