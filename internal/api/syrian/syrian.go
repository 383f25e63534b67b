// Package syrian is the Sanctum API with Syrian phones and a personal profile.
// Its OpenAPI document is its reference.
package syrian

import (
	"embed"
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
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
		Claims:   claims,
		Messages: messages,
		Fail: func(_ *api.Request, f api.Failure) (int, any) {
			return f.Status, envelope[api.Demand]{Message: f.Message, Data: f.Demand, Errors: f.Errors}
		},
		Welcome: func(r *api.Request, grant *session.Grant) error { return reply(r, http.StatusOK, "logged_in", grant) },
	}
}

// claims leaves to basic the form of Laravel's starter kits, which has a name too.
func claims(has func(keys ...string) bool) bool {
	starterKit := has("password_confirmation") && has("email", "phone_number")
	return has("surname", "phone", "date_of_birth", "gender", "credential") || has("name") && !starterKit
}

type envelope[T any] struct {
	Success bool            `json:"success"`
	Message string          `json:"message"`
	Data    *T              `json:"data,omitzero"`
	Errors  api.FieldErrors `json:"errors,omitempty"`
}

type data struct {
	User  userBody `json:"user"`
	Token string   `json:"token,omitempty"`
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

func newUserBody(u *user.User) userBody {
	return userBody{
		ID:          u.Number,
		Name:        api.Null(u.Name),
		Surname:     api.Null(u.Surname),
		Phone:       api.Null(strings.TrimPrefix(u.Phone, dialCode)),
		Email:       api.Null(u.Email),
		DateOfBirth: api.Null(u.DateOfBirth),
		Gender:      api.Null(u.Gender),
		CreatedAt:   api.Timestamp(u.Created),
	}
}

func reply(r *api.Request, status int, message string, grant *session.Grant) error {
	return r.JSON(status, envelope[data]{Success: true, Message: r.Text(message), Data: &data{newUserBody(grant.User), grant.Token}})
}

// ShowCaller answers with the caller's account twice: in the envelope, as a login
// gives it, and at the top level, where apps written for Laravel's own route read it.
func ShowCaller(r *api.Request) error {
	u := r.Identity.User
	return r.JSON(http.StatusOK, struct {
		envelope[data]
		userBody
		UpdatedAt *string `json:"updated_at"`
	}{envelope[data]{Success: true, Data: &data{User: newUserBody(u)}}, newUserBody(u), api.Timestamp(u.Updated)})
}
