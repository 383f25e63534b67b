package hooks_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"

	"github.com/miftah-auth/miftah/hooks"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAHookAddsClaimsAndReplacesNoneOfOurs(t *testing.T) {
	k := start(t, func(app *hooks.App) {
		app.OnClaims().BindFunc(func(e *hooks.ClaimsEvent) error {
			e.Claims = body{"plan": e.Record.GetString("name"), "role": []string{"editor"}, "sub": "another", "SID": "another", "exp": 1, "aud": "x", "nbf": 1}
			return e.Next()
		})
	})
	a := k.Create(user.User{Name: "gold", Email: email})
	login := body{"email": email, "password": password}
	claimsOf := func(token string) []any {
		k.Get("/api/profile", testkit.Bearer(token)).Expect(http.StatusOK)
		c := jwt.MapClaims{}
		_, _, err := jwt.NewParser().ParseUnverified(token, c)
		testkit.Must(t, err)
		return []any{c["plan"], c["role"], c["sub"], c["SID"], c["aud"], c["nbf"]}
	}
	token := k.Post("/api/auth/login", login, testkit.AsClient).Text("data.token")
	doors.Equal(t, "mobile", claimsOf(token), []any{"gold", []any{"editor"}, a.ID, nil, nil, nil})
	doors.Equal(t, "marketplace, which has a role", claimsOf(k.Post("/api/auth/login/", login).Text("token")), []any{"gold", "USER", a.ID, nil, nil, nil})

	k.Edit(a.ID, body{"name": "silver"})
	doors.Equal(t, "PocketBase's refresh", claimsOf(k.Post("/api/collections/users/auth-refresh", nil, testkit.Bearer(token)).Text("token"))[0], "silver")
	doors.Equal(t, "a refresh", claimsOf(k.Post("/api/token/refresh", nil, testkit.Bearer(token)).Text("data.token"))[0], "silver")
}

func TestATokenTooLongToUseIsNeverIssued(t *testing.T) {
	k := start(t, func(app *hooks.App) {
		app.OnClaims().BindFunc(func(e *hooks.ClaimsEvent) error {
			e.Claims["notes"] = strings.Repeat("a", 4000)
			return e.Next()
		})
	})
	k.Create(user.User{Email: email})
	k.Post("/api/auth/login", body{"email": email, "password": password}, testkit.AsClient).Refused(http.StatusInternalServerError, "internal_error")
	wantCount(t, k, "sessions WHERE api = 'mobile'", 0)
}
