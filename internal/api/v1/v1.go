// Package v1 is the API for staff tools: admins create the accounts, and
// refresh tokens work once. docs/reference/api-v1.md is its reference.
package v1

import (
	"embed"
	"net/http"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
)

// Name is the API's name in settings and sessions.
const Name = "v1"

//go:embed messages
var messages embed.FS

// API describes the routes.
func API(cfg *config.Config) api.API {
	const get, post, oneUser = http.MethodGet, http.MethodPost, "/api/v1/users/{id}"
	return api.API{
		Name: Name,
		Off:  !cfg.Serves(Name),
		Routes: []api.Route{
			{Method: post, Path: "/api/v1/auth/login", Handle: login},
			{Method: post, Path: "/api/v1/auth/register", Access: api.Admin, Handle: register, Outcome: logRegister},
			{Method: post, Path: "/api/v1/auth/refresh", Access: api.Renewal, Handle: refresh},
			{Method: post, Path: "/api/v1/auth/logout", Access: api.SignedIn, Rescue: true, Enrols: api.BySession, Handle: logout},
			{Method: get, Path: "/api/v1/auth/status", Access: api.SignedIn, Local: true, Handle: status},

			{Method: get, Path: "/api/v1/users", Access: api.Admin, Handle: listUsers},
			{Method: get, Path: oneUser, Access: api.Admin, Handle: onUser("user", showUser)},
			{Method: http.MethodPut, Path: oneUser, Access: api.Admin, Rescue: true, Handle: onUser("updated", updateUser)},
			{Method: http.MethodPatch, Path: oneUser, Access: api.Admin, Rescue: true, Handle: onUser("updated", updateUser)},
			{Method: http.MethodDelete, Path: oneUser, Access: api.Admin, Handle: onUser("deleted", deleteUser)},
			{Method: post, Path: oneUser + "/ban", Access: api.Admin, Handle: onUser("banned", banUser)},
			{Method: post, Path: oneUser + "/unban", Access: api.Admin, Handle: onUser("unbanned", unbanUser)},
			{Method: http.MethodDelete, Path: oneUser + "/sessions", Access: api.Admin, Rescue: true, Handle: onUser("sessions_ended", endSessions)},
			{Method: http.MethodDelete, Path: oneUser + "/factors", Access: api.Admin, Handle: onUser("factors_removed", resetFactors)},
			{Method: post, Path: oneUser + "/restore", Access: api.Admin, Handle: onUser("restored", restoreUser)},
			{Method: post, Path: oneUser + "/release-phone", Access: api.Admin, Handle: onUser("phone_released", releasePhone)},
		},
		Prefixes: []string{"/api/v1"},
		Messages: messages,
		Welcome:  welcome,
		Fail:     fail,
	}
}

type envelope struct {
	Success bool   `json:"success"`
	Message string `json:"message"`
	Data    any    `json:"data"`
}

func reply(r *api.Request, status int, message string, data any) error {
	return r.JSON(status, &envelope{true, r.Text(message), data})
}

func fail(_ *api.Request, f api.Failure) (int, any) {
	body := envelope{Message: f.Message}
	if len(f.Errors) > 0 {
		body.Data = struct {
			Errors api.FieldErrors `json:"errors"`
		}{f.Errors}
	}
	if f.Demand != nil {
		body.Data = f.Demand
	}
	return f.Status, body
}

type userBody struct {
	ID       int64     `json:"id"`
	Name     *string   `json:"name"`
	Username *string   `json:"username"`
	Email    *string   `json:"email"`
	WhatsApp *string   `json:"whatsapp"`
	Role     user.Role `json:"role"`
	Active   bool      `json:"active"`
}

func newUserBody(r *api.Request, u *user.User) userBody {
	return userBody{
		ID: u.Number, Name: api.Null(u.FullName()), Username: api.Null(u.Username), Email: api.Null(u.Email), WhatsApp: api.Null(u.Phone),
		Role: u.Role, Active: u.Gate(r.Now()) == nil,
	}
}
