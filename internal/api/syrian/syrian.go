// Package syrian is the Sanctum API with Syrian phones and a personal profile.
// docs/api-syrian.md is its reference.
package syrian

import (
	"embed"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
)

// Name is the API's name in settings and sessions.
const Name = "syrian"

//go:embed messages
var messages embed.FS

// API describes the routes.
func API(cfg *config.Config) api.API {
	return api.API{
		Name: Name,
		Off:  !cfg.Serves(Name),
		Routes: []api.Route{
			{Method: http.MethodPost, Path: "/api/register", Handle: register},
			{Method: http.MethodPost, Path: "/api/login", Handle: login},
		},
		Prefixes: []string{"/api/register", "/api/login"},
		Markers:  []string{"name", "surname", "phone", "date_of_birth", "gender", "credential"},
		Messages: messages,
		Fail: func(_ *api.Request, f api.Failure) (int, any) {
			return f.Status, envelope{Message: f.Message, Errors: f.Errors}
		},
	}
}

type envelope struct {
	Success bool            `json:"success"`
	Message string          `json:"message"`
	Data    *data           `json:"data,omitzero"`
	Errors  api.FieldErrors `json:"errors,omitempty"`
}

type data struct {
	User  userBody `json:"user"`
	Token string   `json:"token"`
}

type userBody struct {
	ID          int64   `json:"id"`
	Name        *string `json:"name"`
	Surname     *string `json:"surname"`
	Phone       *string `json:"phone"`
	Email       *string `json:"email"`
	DateOfBirth *string `json:"date_of_birth"`
	Gender      *string `json:"gender"`
	CreatedAt   *string `json:"created_at"`
}

func reply(r *api.Request, status int, message string, grant *session.Grant) error {
	u := grant.User
	return r.JSON(status, envelope{Success: true, Message: r.Text(message), Data: &data{
		Token: grant.Token,
		User: userBody{
			ID:          u.Number,
			Name:        api.Null(u.Name),
			Surname:     api.Null(u.Surname),
			Phone:       api.Null(strings.TrimPrefix(u.Phone, dialCode)),
			Email:       api.Null(u.Email),
			DateOfBirth: api.Null(u.DateOfBirth),
			Gender:      api.Null(u.Gender),
			CreatedAt:   api.Timestamp(u.Created),
		},
	}})
}
