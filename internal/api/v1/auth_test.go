package v1_test

import (
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

type body = testkit.Body

const (
	login    = "/api/v1/auth/login"
	register = "/api/v1/auth/register"
	refresh  = "/api/v1/auth/refresh"
	logout   = "/api/v1/auth/logout"
	status   = "/api/v1/auth/status"

	aliceShown  = `{"id": 1, "name": "Alice", "username": "alice", "email": "alice@example.com", "whatsapp": "+628123456789", "role": "admin", "active": true}`
	tokensShown = `"accessToken": "<secret>", "refreshToken": "<secret>", "access_token": "<secret>", "refresh_token": "<secret>", "token_type": "Bearer"`
)

func alice(role user.Role) user.User {
	return user.User{Name: "Alice", Username: "alice", Email: "alice@example.com", Phone: "+628123456789", Role: role}
}

func as(username string) body { return body{"username": username, "password": testkit.Password} }

func bob() body {
	return body{
		"name": "Bob", "email": "bob@example.com", "username": "bob", "whatsapp": "+963944567890",
		"password": testkit.Password, "password_confirmation": testkit.Password,
	}
}

func failure(message string) string {
	return doors.JSON(body{"success": false, "message": message, "data": nil})
}

// invalid is a 422's body, from pairs of a field and its sentence.
func invalid(pairs ...string) string {
	errors := body{}
	for i := 0; i < len(pairs); i += 2 {
		errors[pairs[i]] = []string{pairs[i+1]}
	}
	return doors.JSON(body{"success": false, "message": "Validation failed", "data": body{"errors": errors}})
}

// logs wants one event about a request, and nothing in it but data, the address and the route.
func logs(t *testing.T, k *testkit.Kit, reply *testkit.Reply, route, name string, level slog.Level, data body) {
	t.Helper()
	data["ip"], data["route"] = "127.0.0.1", route
	doors.Equal(t, name, doors.Logged(t, k, reply), []doors.Event{{Name: name, Level: level, Data: data}})
}

func TestContractExamples(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(alice(user.RoleAdmin))

	k.Post(login, body{"password": "secret"}).Is(http.StatusUnprocessableEntity,
		`{"success": false, "message": "Validation failed", "data": {"errors": {"username": ["The username field is required."]}}}`)
	k.Post(login, body{"username": "alice@example.com", "password": "secret"}).Is(http.StatusUnauthorized, failure("Invalid credentials"))
	in := k.Post(login, as("alice@example.com")).Is(http.StatusOK, `{"success": true, "message": "Logged in", "data": {
		"access_token": "<secret>", "refresh_token": "<secret>", "token_type": "Bearer", "expires_in": null, "user": `+aliceShown+`}}`)
	auth := testkit.Bearer(in.Text("data.access_token"))

	k.Get(status, auth).Is(http.StatusOK, `{"success": true, "message": "Status", "data": {"authenticated": true, "user": `+aliceShown+`}}`)
	k.Post(register, bob(), auth).Is(http.StatusCreated, `{"success": true, "message": "User created", "data": {
		"user": {"id": 2, "name": "Bob", "username": "bob", "email": "bob@example.com", "whatsapp": "+963944567890", "role": "user", "active": true},
		`+tokensShown+`}}`)
	next := k.Post(refresh, body{"refreshToken": in.Text("data.refresh_token")}, auth).Is(http.StatusOK,
		`{"success": true, "message": "Token refreshed", "data": {"user": `+aliceShown+`, `+tokensShown+`}}`)
	k.Post(logout, nil, testkit.Bearer(next.Text("data.accessToken"))).Is(http.StatusOK, `{"success": true, "message": "Logged out", "data": null}`)
}

func TestEveryFailureHasTheEnvelope(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for _, path := range []string{register, refresh, logout} {
		k.Post(path, body{}).Is(http.StatusUnauthorized, failure("Unauthenticated."))
	}
	k.Get(status, testkit.Bearer("junk")).Is(http.StatusUnauthorized, failure("Unauthenticated."))
	k.Get(login).Is(http.StatusMethodNotAllowed, failure("This method is not allowed on this route."))
	k.Get("/api/v1/auth/nothing").Is(http.StatusNotFound, failure("Not found."))
	k.Post(login, "{").Is(http.StatusBadRequest, failure("The request body is not valid JSON."))
	k.Post(login, doors.With(as("alice"), "identifier_type", "phone")).
		Is(http.StatusUnprocessableEntity, invalid("identifier_type", "The selected identifier type is invalid."))
}

func TestLoginTakesEmailUsernameOrWhatsApp(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(alice(user.RoleUser))
	for typed, kind := range map[string]string{
		"Alice@Example.com": "email", "ALICE": "username",
		"+628123456789": "whatsapp", "+62 812-3456-789": "whatsapp", "00628123456789": "whatsapp", "+٦٢٨١٢٣٤٥٦٧٨٩": "whatsapp",
	} {
		doors.Equal(t, typed, k.Post(login, as(typed)).Expect(http.StatusOK).Text("data.user.id"), "1")
		for _, forced := range []string{"email", "username", "whatsapp"} {
			doors.Equal(t, typed+" as "+forced, k.Post(login, doors.With(as(typed), "identifier_type", forced)).Status == http.StatusOK, forced == kind)
		}
	}
}

func TestAnAmbiguousLoginFollowsTheOrder(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const number = "+963944567890"
	k.Create(user.User{Name: "by phone", Phone: number, Email: "both@example.com"})
	k.Create(user.User{Name: "by username", Username: number})
	k.Create(user.User{Name: "admin", Email: "both@example.com", Role: user.RoleAdmin})
	who := func(form body) string { return k.Post(login, form).Expect(http.StatusOK).Text("data.user.name") }

	doors.Equal(t, "by default", who(as(number)), "by username")
	doors.Equal(t, "when forced", who(doors.With(as(number), "identifier_type", "whatsapp")), "by phone")
	doors.Equal(t, "admins come first", who(as("both@example.com")), "admin")

	k.Restart(testkit.Env("V1_LOGIN_ORDER=whatsapp,username"))
	doors.Equal(t, "by setting", who(as(number)), "by phone")
	k.Post(login, as("both@example.com")).Expect(http.StatusUnauthorized)
}

func TestLoginIsRefusedThrottledAndLogged(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	a := k.Create(alice(user.RoleUser))
	fails := func(reply *testkit.Reply, result string) {
		t.Helper()
		logs(t, k, reply, login, "login.failure", slog.LevelWarn, body{"result": result})
	}

	for range 5 {
		fails(k.Post(login, doors.With(as("alice"), "password", "wrong")).Expect(http.StatusUnauthorized), "invalid_credentials")
	}
	throttled := k.Post(login, as("ALICE")).Is(http.StatusTooManyRequests, failure("Too many login attempts. Try again in 60 seconds."))
	doors.Equal(t, "Retry-After", throttled.Header.Get("Retry-After"), "60")
	fails(throttled, "too_many_logins")

	k.Advance(time.Minute)
	traced := k.Post(login, as("alice"), testkit.Header{Name: "X-Request-Id", Value: "trace-1"}).Expect(http.StatusOK)
	doors.Equal(t, "request id", traced.Header.Get("X-Request-Id"), "trace-1")
	logs(t, k, traced, login, "login.success", slog.LevelInfo, body{"actor_id": 1.0})

	k.Edit(a.ID, body{"status": "disabled"})
	fails(k.Post(login, as("alice")).Is(http.StatusForbidden, failure("Your account is disabled.")), "account_disabled")
}

func TestOnlyAnAdminRegisters(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	admin, client := k.Create(alice(user.RoleAdmin)), k.Create(user.User{Email: "c@example.org"})
	attempt := func(reply *testkit.Reply, level slog.Level, actor float64, result string) {
		t.Helper()
		logs(t, k, reply, register, "admin.register.attempt", level,
			body{"actor_id": actor, "target_email": "bob@example.com", "target_username": "bob", "result": result})
	}

	attempt(k.Post(register, bob(), client.Auth()).Is(http.StatusForbidden, failure("This action is unauthorized.")), slog.LevelWarn, 2, "forbidden")
	created := k.Post(register, doors.With(bob(), "whatsapp", "0944 567 890"), admin.Auth()).Expect(http.StatusCreated)
	attempt(created, slog.LevelInfo, 1, "success")
	doors.Equal(t, "the token's owner", k.Get(status, testkit.Bearer(created.Text("data.accessToken"))).Text("data.user.username"), "bob")
	doors.Equal(t, "defaults", k.Count("users WHERE username = 'bob' AND role = 'user' AND status = 'active'"), 1)

	attempt(k.Post(register, bob(), admin.Auth()).Is(http.StatusUnprocessableEntity, invalid(
		"email", "The email has already been taken.", "username", "The username has already been taken.",
		"whatsapp", "The whatsapp has already been taken.")), slog.LevelWarn, 1, "already_taken")
	k.Post(register, body{"email": "x", "whatsapp": "+1234567", "password": testkit.Password, "role": "provider"}, admin.Auth()).
		Is(http.StatusUnprocessableEntity, invalid(
			"name", "The name field is required.", "email", "The email field must be a valid email address.",
			"username", "The username field is required.", "whatsapp", "The whatsapp field format is invalid.",
			"password", "The password field confirmation does not match.", "role", "The selected role is invalid."))

	second := bob()
	second["username"], second["whatsapp"], second["role"], second["is_super"] = "boss", "+12345678", "admin", true
	k.Post(register, second, admin.Auth()).Expect(http.StatusCreated)
	doors.Equal(t, "ordinary admins", k.Count("users WHERE role = 'admin' AND NOT is_super"), 2)
	k.Post(login, as("+1234 5678")).Expect(http.StatusOK)
}
