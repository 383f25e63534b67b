// Package mobile is the API for phone apps: sign-up by code, JWTs that are
// renewed, and the profile. docs/reference/api-mobile.md is its reference.
package mobile

import (
	"embed"
	"net/http"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
)

// Name is the API's name in settings and sessions.
const Name = "mobile"

//go:embed messages
var messages embed.FS

// API describes the routes.
func API(cfg *config.Config) api.API {
	const get, post, put, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	routes := []api.Route{
		{Method: post, Path: "/api/auth/register", Access: api.Optional, Handle: register},
		{Method: post, Path: "/api/auth/verify", Handle: verify},
		{Method: post, Path: "/api/auth/login", Handle: login},
		{Method: post, Path: "/api/auth/send", Handle: resend},
		{Method: post, Path: "/api/token/refresh", Access: api.Genuine, Handle: refresh},

		{Method: post, Path: "/api/password/forget", Handle: forget},
		{Method: post, Path: "/api/password/verify", Handle: checkReset},
		{Method: post, Path: "/api/password/reset", Handle: reset},

		{Method: get, Path: "/api/profile", Access: api.Client, Local: true, Handle: showProfile},
		{Method: put, Path: "/api/profile", Access: api.Client, Handle: updateProfile},
		{Method: get, Path: "/api/profile/password", Access: api.Client, Rescue: true, Handle: showPasswordState},
		{Method: put, Path: "/api/profile/update-password", Access: api.Client, Rescue: true, Handle: updatePassword},
		{Method: post, Path: "/api/profile/update/location", Access: api.Client, Handle: updateLocation},
		{Method: post, Path: "/api/profile/language/switch/{locale}", Access: api.Client, Handle: switchLanguage},
		{Method: put, Path: "/api/profile/notification/switch", Access: api.Client, Handle: switchNotifications},
		{Method: post, Path: "/api/profile/send/otp", Access: api.Client, Handle: startChange},
		{Method: post, Path: "/api/profile/update/auth", Access: api.Client, Handle: finishChange},
		{Method: post, Path: "/api/profile/delete/account", Access: api.Client, Handle: deleteAccount},

		{Method: get, Path: "/api/profile/sessions", Access: api.Client, Rescue: true, Handle: listSessions},
		{Method: del, Path: "/api/profile/sessions", Access: api.Client, Rescue: true, Handle: endOtherSessions},
		{Method: del, Path: "/api/profile/sessions/{id}", Access: api.Client, Rescue: true, Handle: endSession},
		{Method: put, Path: "/api/profile/device", Access: api.Client, Handle: replaceDevice},

		{Method: get, Path: "/api/challenge", Handle: newChallenge},
		{Method: get, Path: "/api/countries", Handle: listCountries},
		{Method: post, Path: "/api/media", Access: api.SignedIn, Upload: true, Handle: upload},
	}
	if cfg.CodeSignIn {
		routes = append(routes,
			api.Route{Method: post, Path: "/api/auth/code/send", Handle: sendSignInCode},
			api.Route{Method: post, Path: "/api/auth/code/verify", Access: api.Optional, Handle: signInByCode},
		)
	}
	return api.API{
		Name:     Name,
		Off:      !cfg.Serves(Name),
		Routes:   routes,
		Prefixes: []string{"/api/auth", "/api/token", "/api/password", "/api/profile", "/api/countries", "/api/media"},
		Messages: messages,
		Welcome:  func(r *api.Request, grant *session.Grant) error { return replyGrant(r, "logged_in")(grant, nil) },
		Fail:     Fail,
	}
}

type envelope struct {
	Data    any             `json:"data"`
	Message string          `json:"message"`
	Status  string          `json:"status"`
	Errors  api.FieldErrors `json:"errors,omitempty"`
}

// Reply answers with success. The message is a sentence's id, or empty.
func Reply(r *api.Request, message string, data any) error {
	if message != "" {
		message = r.Text(message)
	}
	return r.JSON(http.StatusOK, &envelope{Data: data, Message: message, Status: "success"})
}

// done answers an operation that has no data.
func done(r *api.Request, message string, err error) error {
	if err != nil {
		return err
	}
	return Reply(r, message, nil)
}

// Fail is the envelope of a failure.
func Fail(_ *api.Request, f api.Failure) (int, any) {
	body := envelope{Message: f.Errors.First(f.Message), Status: "fail", Errors: f.Errors}
	if f.Code == fault.AccountPending {
		body.Data = struct {
			IsActive bool `json:"is_active"`
		}{}
	}
	if f.Demand != nil {
		body.Data = f.Demand
	}
	return f.Status, body
}
