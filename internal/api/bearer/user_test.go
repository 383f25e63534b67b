package bearer_test

import (
	"net/http"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

func TestTheCallerComesInTheShapeOfTheTokensIssuer(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(user.User{Email: "other@example.org"})
	rana := k.Create(user.User{Name: "Rana", Surname: "Haddad", Email: "rana@example.org", Phone: "+963944567890"})
	const (
		bare = `{"id": 2, "name": "Rana Haddad", "email": "rana@example.org", "phone_number": "+963944567890",
			"created_at": "<time>", "updated_at": "<time>"}`
		syrian = `"id": 2, "name": "Rana", "surname": "Haddad", "phone": "944567890", "email": "rana@example.org",
			"date_of_birth": null, "gender": null, "created_at": "<time>"`
	)

	var auth testkit.Header
	for _, c := range []struct{ path, key, tokenAt, want string }{
		{"/api/collections/users/auth-with-password", "identity", "token", bare},
		{"/api/auth/login", "email", "data.token", k.Get("/api/profile", rana.Auth()).Expect(http.StatusOK).Body},
		{"/api/login", "credential", "data.token",
			`{"success": true, "message": "", "data": {"user": {` + syrian + `}}, ` + syrian + `, "updated_at": "<time>"}`},
		{"/api/auth/login/", "email", "token",
			`{"id": 2, "username": "", "email": "rana@example.org", "role": "USER", "full_name": "Rana Haddad", "created_at": "<time>"}`},
		{"/api/v1/auth/login", "username", "data.access_token", `{"success": true, "message": "User", "data": {"user": {
			"id": 2, "name": "Rana Haddad", "username": null, "email": "rana@example.org", "whatsapp": "+963944567890", "role": "user", "active": true}}}`},
		{"/api/login", "email", "token", bare},
	} {
		auth = testkit.Bearer(k.Post(c.path, testkit.Body{c.key: "rana@example.org", "password": testkit.Password}, testkit.AsClient).Text(c.tokenAt))
		k.Get("/api/user", auth).Is(http.StatusOK, c.want)
	}

	k.Get("/api/user").Is(http.StatusUnauthorized, `{"message": "Unauthenticated."}`)
	k.Edit(rana.ID, testkit.Body{"status": "disabled"})
	k.Get("/api/user", auth).Refused(http.StatusForbidden, "account_disabled")
}

func TestADevelopersOwnRouteKeepsItsPath(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Setup(func(s *server.Server) {
		s.OnServe().BindFunc(func(e *core.ServeEvent) error {
			own := func(e *core.RequestEvent) error { return e.String(http.StatusTeapot, "own") }
			e.Router.GET("/api/user", own)
			e.Router.Any("/api/auth/me/{$}", own)
			return e.Next()
		})
	}))
	k.Get("/api/user").Expect(http.StatusTeapot)
	k.Get("/api/auth/me/").Expect(http.StatusTeapot)
	k.Post("/api/logout", nil).Expect(http.StatusUnauthorized)
}
