package v1

import (
	"log/slog"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/session"
)

type grantBody struct {
	AccessToken  string   `json:"access_token"`
	RefreshToken string   `json:"refresh_token"`
	TokenType    string   `json:"token_type"`
	User         userBody `json:"user"`
}

func newGrantBody(r *api.Request, grant *session.Grant) grantBody {
	return grantBody{grant.Token, grant.Refresh, "Bearer", newUserBody(r, grant.User)}
}

// pairBody has the tokens twice: the contract spells them in camel case outside
// a login, and apps read them everywhere as the login spells them.
type pairBody struct {
	grantBody
	Access  string `json:"accessToken"`
	Refresh string `json:"refreshToken"`
}

func newPairBody(r *api.Request, grant *session.Grant) pairBody {
	return pairBody{newGrantBody(r, grant), grant.Token, grant.Refresh}
}

func refresh(r *api.Request) error {
	v := r.Validate()
	key := "refreshToken"
	if !v.Has(key) && v.Has("refresh_token") {
		key = "refresh_token"
	}
	token := v.Text(key).Required().String()
	if err := v.Err(); err != nil {
		return err
	}

	grant, err := r.Sessions.Rotate(r.Context(), r.Origin, token)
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
	return reply(r, http.StatusOK, "refreshed", newPairBody(r, grant))
}

func logout(r *api.Request) error {
	if err := r.Sessions.Logout(r.Context(), r.Identity); err != nil {
		return err
	}
	return reply(r, http.StatusOK, "logged_out", nil)
}

func status(r *api.Request) error {
	return reply(r, http.StatusOK, "status", &struct {
		Authenticated bool     `json:"authenticated"`
		User          userBody `json:"user"`
	}{true, newUserBody(r, r.Identity.User)})
}

// ShowCaller answers with the caller's account.
func ShowCaller(r *api.Request) error {
	return reply(r, http.StatusOK, "user", struct {
		User userBody `json:"user"`
	}{newUserBody(r, r.Identity.User)})
}
