package services

import (
	"net/http"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

type activeToken struct {
	Active    bool   `json:"active"`
	TokenType string `json:"token_type"`
	session.Facts
	Number int64     `json:"user_number"`
	Role   user.Role `json:"role"`
}

// introspect is RFC 7662. A token is active if it would open a route of ours now.
func introspect(r *api.Request) error {
	if !HasToken(r) {
		return &fault.Error{Code: fault.Unauthenticated, Reason: "service_token"}
	}
	v := r.Validate()
	token := v.Text("token").String()
	if !v.Sent("token") {
		return &fault.Error{Code: fault.MalformedBody, Reason: "no_token"}
	}

	id, err := r.Sessions.Authenticate(token)
	if f := fault.As(err); f != nil && api.Status(f) < http.StatusInternalServerError {
		return r.JSON(http.StatusOK, struct {
			Active bool `json:"active"`
		}{})
	}
	if err != nil {
		return err
	}
	return r.JSON(http.StatusOK, activeToken{true, "Bearer", r.Sessions.FactsOf(id), id.User.Number, id.User.Role})
}
