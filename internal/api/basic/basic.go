// Package basic is the smallest Sanctum API: an email or a phone, and a
// password. Its OpenAPI document is its reference.
package basic

import (
	"embed"
	"net/http"
	"strconv"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
)

// Name is the API's name in settings and sessions.
const Name = "basic"

//go:embed messages
var messages embed.FS

// API describes the routes, but for those of package bearer.
func API(cfg *config.Config) api.API {
	return api.API{
		Name: Name,
		Off:  !cfg.Serves(Name),
		Routes: []api.Route{
			{Method: http.MethodPost, Path: "/api/register", Handle: register},
			{Method: http.MethodPost, Path: "/api/login", Handle: login},
		},
		Prefixes: []string{"/api/register", "/api/login"},
		Claims:   func(has func(...string) bool) bool { return has("email", "phone_number", "password_confirmation") },
		Messages: messages,
		Welcome:  reply,
		Fail:     Fail,
	}
}

// Message is the body of every reply without a user.
type Message struct {
	Message string          `json:"message"`
	Errors  api.FieldErrors `json:"errors,omitempty"`
	*api.Demand
}

// Fail is the body of a failure, which sums up several errors as Laravel does.
func Fail(r *api.Request, f api.Failure) (int, any) {
	message := f.Errors.First(f.Message)
	switch more := f.Errors.Count() - 1; {
	case more == 1:
		message += " " + r.TextWith("more.one", "1")
	case more > 1:
		message += " " + r.TextWith("more.many", strconv.Itoa(more))
	}
	return f.Status, Message{message, f.Errors, f.Demand}
}

type userBody struct {
	ID          int64   `json:"id"`
	Name        string  `json:"name,omitempty"` // not in the contract
	Email       *string `json:"email"`
	PhoneNumber *string `json:"phone_number"`
	CreatedAt   *string `json:"created_at"`
	UpdatedAt   *string `json:"updated_at"`
}

func newUserBody(u *user.User) userBody {
	return userBody{u.Number, u.FullName(), api.Null(u.Email), api.Null(u.Phone), api.Timestamp(u.Created), api.Timestamp(u.Updated)}
}

// ShowCaller answers with the caller's account, bare.
func ShowCaller(r *api.Request) error { return r.JSON(http.StatusOK, newUserBody(r.Identity.User)) }

// reply answers 201, to a login too.
func reply(r *api.Request, grant *session.Grant) error {
	return r.JSON(http.StatusCreated, struct {
		User  userBody `json:"user"`
		Token string   `json:"token"`
	}{newUserBody(grant.User), grant.Token})
}
