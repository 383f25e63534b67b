package marketplace_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

type body = testkit.Body

const (
	signUp = "/api/auth/signup/"
	login  = "/api/auth/login/"

	secret = "a-key-that-another-service-also-holds"
)

func customer() body {
	return body{"full_name": "Lina Saleh", "email": "user@example.com", "phone_number": "0944 567 890", "password": testkit.Password, "role": "customer"}
}

func credentials() body { return body{"email": "user@example.com", "password": testkit.Password} }

func invalid(field, sentence string) string {
	return doors.JSON(body{"error": sentence, "details": body{field: []string{sentence}}})
}

// claimsOf checks a token as another service would.
func claimsOf(k *testkit.Kit, token, key string) (jwt.MapClaims, error) {
	claims := jwt.MapClaims{}
	_, err := jwt.ParseWithClaims(token, claims, func(*jwt.Token) (any, error) { return []byte(key), nil },
		jwt.WithValidMethods([]string{"HS256"}), jwt.WithTimeFunc(k.Now), jwt.WithExpirationRequired(), jwt.WithIssuedAt())
	return claims, err
}

func breakProfiles(k *testkit.Kit) {
	k.Server.OnRecordCreate("customers", "providers").BindFunc(func(e *core.RecordEvent) error {
		return errors.Join(e.Next(), errors.New("the profile hook broke"))
	})
}

func TestContractExamples(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for _, c := range []struct {
		field string
		value any
		want  string
	}{
		{"full_name", nil, "Field 'full_name' is required"},
		{"email", "user@", "Enter a valid email address"},
		{"password", "1234567", "Password must be at least 8 characters"},
		{"role", "admin", "Invalid role. Must be 'customer' or 'provider'"},
		{"full_name", "L", "Full name must be at least 2 characters"},
		{"full_name", strings.Repeat("ل", 65), "Full name must be at most 64 characters"},
	} {
		k.Post(signUp, doors.With(customer(), c.field, c.value)).Is(http.StatusBadRequest, invalid(c.field, c.want))
	}
	k.Post(signUp, customer()).Is(http.StatusCreated,
		`{"id": 1, "username": "user", "email": "user@example.com", "role": "CUSTOMER", "full_name": "Lina Saleh", "created_at": "<time>"}`)
	k.Post(signUp, customer()).Is(http.StatusConflict, `{"error": "User with email 'user@example.com' already exists"}`)
	k.Post(signUp, doors.With(doors.With(customer(), "email", "b@example.com"), "username", "user")).
		Is(http.StatusConflict, `{"error": "User with username 'user' already exists"}`)

	k.Post(login, credentials()).Is(http.StatusOK,
		`{"token": "<jwt>", "user": {"id": 1, "username": "user", "email": "user@example.com", "role": "CUSTOMER", "full_name": "Lina Saleh"}}`)
	k.Post(login, doors.With(credentials(), "email", nil)).Is(http.StatusBadRequest, invalid("email", "Field 'email' is required"))
	k.Post(login, doors.With(credentials(), "password", nil)).Is(http.StatusBadRequest, invalid("password", "Field 'password' is required"))
	k.Post(login, doors.With(credentials(), "email", "user")).Is(http.StatusBadRequest, invalid("email", "Enter a valid email address"))
	k.Post(login, doors.With(credentials(), "password", "wrong")).Is(http.StatusUnauthorized, `{"error": "Invalid email or password"}`)
	k.Post(login, doors.With(credentials(), "email", "no@example.com")).Is(http.StatusUnauthorized, `{"error": "Invalid email or password"}`)
}

func TestServerErrorsHideTheirCauseAndLogIt(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	failsWith := func(status int, sentence, cause string) {
		t.Helper()
		events := doors.Logged(t, k, k.Post(signUp, customer()).Is(status, doors.JSON(body{"error": sentence})))
		doors.Equal(t, "events", len(events), 1)
		doors.Equal(t, "level", events[0].Level, slog.LevelError)
		logged := fmt.Sprint(events[0].Data)
		doors.Equal(t, logged+" has the cause, a stack and no password",
			strings.Contains(logged, cause) && strings.Contains(logged, "goroutine") && !strings.Contains(logged, testkit.Password), true)
		doors.Equal(t, "accounts", k.Count("users"), 0)
	}

	breakProfiles(k)
	failsWith(http.StatusInternalServerError, "Failed to create user profile", "the profile hook broke")

	k.Server.OnRecordCreate("users").BindFunc(func(*core.RecordEvent) error { panic("a hook's bug") })
	failsWith(http.StatusInternalServerError, "Internal server error", "a hook's bug")

	k.Restart()
	testkit.Must(t, store.Exec(k.Server, "PRAGMA query_only = ON"))
	failsWith(http.StatusServiceUnavailable, "An error occurred. Please try again later", "readonly")
	testkit.Must(t, store.Exec(k.Server, "PRAGMA query_only = OFF"))

	doors.Equal(t, "nothing stayed reserved", k.Post(signUp, customer()).Text("username"), "user")
}

func TestConflictsAndFailedLoginsAreLoggedButNotMistakes(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(signUp, customer()).Expect(http.StatusCreated)
	logs := func(reply *testkit.Reply, name, route, key, value string) {
		t.Helper()
		doors.Equal(t, name, doors.Logged(t, k, reply),
			[]doors.Event{{Name: name, Level: slog.LevelWarn, Data: body{key: value, "ip": "127.0.0.1", "route": route}}})
	}
	logs(k.Post(signUp, customer()), "signup.conflict", signUp, "email", "user@example.com")
	logs(k.Post(signUp, doors.With(doors.With(customer(), "email", "b@example.com"), "username", "USER")), "signup.conflict", signUp, "username", "USER")
	logs(k.Post(login, doors.With(credentials(), "password", "wrong")), "login.failure", login, "email", "user@example.com")
	for _, path := range []string{signUp, login} {
		doors.Equal(t, "events of a 400", doors.Logged(t, k, k.Post(path, body{}).Expect(http.StatusBadRequest)), nil)
	}
}

func TestParallelSignUpsAreNumberedWithoutAGap(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(signUp, doors.With(customer(), "username", "Sam2")).Expect(http.StatusCreated)
	replies := doors.Together(t, k.Client, 9, func(i int) doors.Call {
		return doors.Call{Path: signUp, Body: doors.With(customer(), "email", fmt.Sprintf("Sam@shop%d.example", i))}
	})
	var names []string
	for _, reply := range replies[http.StatusCreated] {
		names = append(names, reply.Text("username"))
	}
	slices.Sort(names)
	doors.Equal(t, "usernames", names, []string{"sam", "sam1", "sam3", "sam4", "sam5", "sam6", "sam7", "sam8", "sam9"})
	doors.Equal(t, "profiles, all with one contact", k.Count("customers WHERE phone_number = '+963944567890'"), 10)
	doors.Equal(t, "accounts that the contact identifies", k.Count("users WHERE phone != ''"), 0)
}

func TestAnotherServiceCanVerifyTheTokenForSevenDays(t *testing.T) {
	t.Parallel()
	const week = 7 * 24 * time.Hour
	k := testkit.New(t, testkit.Env("JWT_SECRET="+secret))
	k.Post(signUp, doors.With(customer(), "role", "provider")).Expect(http.StatusCreated)
	token := k.Post(login, credentials()).Text("token")

	claims, err := claimsOf(k, token, secret)
	testkit.Must(t, err)
	doors.Equal(t, "its session", k.Count("sessions WHERE id = ? AND user = ?", claims["sid"], claims["sub"]), 1)
	doors.Equal(t, "claims", claims, jwt.MapClaims{
		"user_id": 1.0, "email": "user@example.com", "role": "PROVIDER",
		"iat": float64(k.Now().Unix()), "exp": float64(k.Now().Add(week).Unix()),
		"sid": claims["sid"], "sub": claims["sub"], "jti": claims["jti"],
		"iss": "miftah", "amr": []any{"pwd"}, "auth_time": float64(k.Now().Unix()),
	})
	_, err = claimsOf(k, token, secret+"!")
	doors.Equal(t, "another key fails", errors.Is(err, jwt.ErrTokenSignatureInvalid), true)

	k.Advance(week - time.Second)
	k.Get("/api/profile", testkit.Bearer(token)).Expect(http.StatusOK)
	k.Post("/api/token/refresh", nil, testkit.Bearer(token)).Expect(http.StatusUnauthorized)
	k.Advance(time.Second)
	k.Get("/api/profile", testkit.Bearer(token)).Expect(http.StatusUnauthorized)
}

func TestCORSAllowsListedOriginsWithCredentials(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	allows := func(origin string, want ...string) {
		t.Helper()
		from := testkit.Header{Name: "Origin", Value: origin}
		preflight := k.Do(http.MethodOptions, login, nil, from,
			testkit.Header{Name: "Access-Control-Request-Method", Value: "POST"},
			testkit.Header{Name: "Access-Control-Request-Headers", Value: "content-type"}).Expect(http.StatusNoContent)
		for _, reply := range []*testkit.Reply{preflight, k.Post(login, credentials(), from).Expect(http.StatusUnauthorized)} {
			doors.Equal(t, origin, []string{reply.Header.Get("Access-Control-Allow-Origin"), reply.Header.Get("Access-Control-Allow-Credentials")}, want)
		}
		doors.Equal(t, "JSON may be sent", preflight.Header.Get("Access-Control-Allow-Headers") == "content-type", want[0] != "")
	}
	allows("http://localhost:5173", "http://localhost:5173", "true")
	allows("http://localhost:5174", "http://localhost:5174", "true")
	allows("http://localhost:5175", "", "")

	k.Restart(testkit.Env("CORS_ORIGINS=https://shop.example,*"))
	allows("https://shop.example", "https://shop.example", "true")
	allows("http://localhost:5173", "*", "")
}
