package v1

import (
	"log/slog"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

func login(r *api.Request) error {
	v := r.Validate()
	typed := v.Text("username").Required().Max(api.MaxText).String()
	req := account.Login{
		Classes:  []user.Class{user.Admins, user.Clients},
		Password: v.Password("password").Required().String(),
		Session:  session.Request{Format: session.FormatPair},
	}
	order := r.Config.V1LoginOrder
	if forced := v.Text("identifier_type").In("email", "username", "whatsapp"); forced.OK() {
		order = []string{forced.String()}
	}
	if err := v.Err(); err != nil {
		return err
	}
	req.Identifiers = readings(typed, order)

	grant, err := r.Accounts.Login(r.Context(), req)
	if err != nil {
		r.Log(slog.LevelWarn, "login.failure", slog.String("result", result(err)))
		return err
	}
	return welcome(r, grant)
}

func welcome(r *api.Request, grant *session.Grant) error {
	r.Log(slog.LevelInfo, "login.success", slog.Int64("actor_id", grant.User.Number))
	return reply(r, http.StatusOK, "logged_in", struct {
		grantBody
		ExpiresIn *int `json:"expires_in"`
	}{grantBody: newGrantBody(r, grant)})
}

func readings(typed string, order []string) []user.Identifier {
	var all []user.Identifier
	for _, kind := range order {
		switch {
		case kind == "email":
			all = append(all, user.Emails(typed)...)
		case kind == "username":
			all = append(all, user.Username(typed))
		case !strings.Contains(typed, "@"):
			all = append(all, user.Phones(typed, "")...)
		}
	}
	return all
}

// result is how the log names an outcome.
func result(err error) string {
	if err == nil {
		return "success"
	}
	return string(api.FaultOf(err).Code)
}
