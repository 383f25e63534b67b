package server_test

import (
	"bytes"
	"image"
	"image/png"
	"maps"
	"mime/multipart"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

var (
	dataStatement = regexp.MustCompile(`^\s*(SELECT|INSERT|UPDATE|DELETE|WITH)\b`)

	// These tables do not grow with use. SQLite calls a look-up in the full-text index a scan, too.
	harmlessScan = regexp.MustCompile(`^SCAN (CONSTANT ROW|json_each|\(subquery|countries|_collections|_params|_superusers|sqlite_master|_unindexed|_names VIRTUAL TABLE INDEX \d+:[=M])`)
)

type statements struct {
	mu   sync.Mutex
	seen map[string]bool
}

func (s *statements) note(query string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if dataStatement.MatchString(query) {
		s.seen[query] = true
	}
}

func (s *statements) take() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer clear(s.seen)
	return slices.Sorted(maps.Keys(s.seen))
}

func TestEveryQueryOfARequestUsesAnIndex(t *testing.T) {
	t.Parallel()
	sql := &statements{seen: map[string]bool{}}
	k := testkit.New(t, testkit.OnStatement(sql.note), testkit.Env(
		"RATE_LIMITS=on", "REQUESTS_PER_MINUTE=1000", "CODE_COOLDOWN=0s", "CODES_PER_HOUR=10", "PURGE_DELETED_AFTER=1d"))
	sql.take()

	useMobile(t, k)
	useOtherDoors(k)
	k.Advance(400 * 24 * time.Hour)
	testkit.Must(t, k.Server.Sweep())

	queries := sql.take()
	if len(queries) < 60 {
		t.Fatalf("saw only %d queries", len(queries))
	}
	for _, query := range queries {
		for _, step := range scans(t, k, query) {
			t.Errorf("%s\n\tin %s", step, query)
		}
	}
	if len(scans(t, k, "SELECT id FROM users WHERE gender = ?")) == 0 {
		t.Error("a scan goes unnoticed")
	}
}

func scans(t *testing.T, k *testkit.Kit, query string) []string {
	t.Helper()
	args := slices.Repeat([]any{"x"}, strings.Count(query, "?"))
	steps, err := store.All(k.Server, func(row store.Row) (detail string, err error) {
		err = row.Scan(new(int), new(int), new(int), &detail)
		return detail, err
	}, "EXPLAIN QUERY PLAN "+query, args...)
	testkit.Must(t, err)
	return slices.DeleteFunc(steps, func(step string) bool {
		return !strings.Contains(step, "AUTOMATIC") && (!strings.HasPrefix(step, "SCAN") || harmlessScan.MatchString(step))
	})
}

func useMobile(t *testing.T, k *testkit.Kit) {
	const phone, newPhone, ok = "+963944567890", "+963933567890", http.StatusOK
	body := testkit.Body{"phone": phone, "password": testkit.Password, "device_token": "push-1", "type": "ios"}
	post := func(path string) *testkit.Reply { return k.Post(path, body, testkit.AsClient).Expect(ok) }

	for _, path := range []string{"/api/auth/register", "/api/auth/register", "/api/auth/send"} {
		post(path)
		body["code"] = k.Code(phone)
	}
	k.Post("/api/auth/verify", testkit.Body{"phone": phone, "code": "1"}, testkit.AsClient).Expect(http.StatusUnprocessableEntity)
	post("/api/auth/verify")
	post("/api/password/forget")
	body["code"] = k.Code(phone)
	post("/api/password/verify")
	post("/api/password/reset")
	post("/api/auth/code/send")
	body["code"] = k.Code(phone)
	post("/api/auth/code/verify")
	auth := testkit.Bearer(k.Post("/api/token/refresh", nil, testkit.Bearer(post("/api/auth/login").Text("data.token"))).Text("data.token"))

	var upload bytes.Buffer
	form := multipart.NewWriter(&upload)
	file, err := form.CreateFormFile("file", "me.png")
	testkit.Must(t, err)
	testkit.Must(t, png.Encode(file, image.NewGray(image.Rect(0, 0, 1, 1))))
	testkit.Must(t, form.Close())
	avatar := k.Post("/api/media", upload.Bytes(), auth, testkit.Header{Name: "Content-Type", Value: form.FormDataContentType()})

	k.Get("/api/countries").Expect(ok)
	k.Put("/api/profile", testkit.Body{"avatar": avatar.Text("data.id")}, auth).Expect(ok)
	k.Put("/api/profile/device", testkit.Body{"device_token": "push-2"}, auth).Expect(ok)
	k.Do(http.MethodDelete, "/api/profile/sessions/"+k.Get("/api/profile/sessions", auth).Text("data.1.id"), nil, auth).Expect(ok)
	k.Do(http.MethodDelete, "/api/profile/sessions", nil, auth).Expect(ok)
	k.Put("/api/profile/update-password", testkit.Body{"current_password": testkit.Password, "password": "another-secret"}, auth).Expect(ok)
	change := testkit.Body{"auth_type": "phone", "auth": newPhone}
	k.Post("/api/profile/send/otp", change, auth).Expect(ok)
	change["code"] = k.Code(newPhone)
	k.Post("/api/profile/update/auth", change, auth).Expect(ok)
	k.Message(phone)
	k.Post("/api/profile/delete/account", nil, auth).Expect(ok)
}

func useOtherDoors(k *testkit.Kit) {
	const ok, created = http.StatusOK, http.StatusCreated
	body := testkit.Body{"email": "a@example.com", "password": testkit.Password, "password_confirmation": testkit.Password}
	k.Post("/api/logout", nil, testkit.Bearer(k.Post("/api/register", body).Text("token"))).Expect(ok)
	k.Post("/api/login", testkit.Body{"credential": "0944000111", "password": "wrong"}).Expect(http.StatusUnauthorized)

	body["email"], body["full_name"], body["role"] = "a@example.org", "Lina Haddad", "provider"
	path := "/api/v1/users/" + k.Post("/api/auth/signup/", body).Expect(created).Text("id")
	k.Post("/api/auth/login/", body).Expect(ok)

	pair := k.Post("/api/v1/auth/login", testkit.Body{"username": "a", "password": testkit.Password}).Expect(ok)
	k.Post("/api/v1/auth/refresh", testkit.Body{"refreshToken": pair.Text("data.refresh_token")}, testkit.Bearer(pair.Text("data.access_token"))).Expect(ok)

	signedIn := k.Post("/api/collections/users/auth-with-password", testkit.Body{"identity": "a@example.org", "password": testkit.Password})
	k.Post("/api/collections/users/auth-refresh", nil, testkit.Bearer(signedIn.Text("token"))).Expect(ok)

	admin := k.Create(user.User{Email: "admin@example.com", Role: user.RoleAdmin, IsSuper: true}).Auth()
	for _, query := range []string{"search=0944567890", "search=0944", "search=a@ex", "search=Lina", "role=provider", "status=pending"} {
		k.Get("/api/v1/users?"+query, admin).Expect(ok)
	}
	k.Put(path, testkit.Body{"whatsapp": "+963955000111"}, admin).Expect(ok)
	for _, action := range []string{"/ban", "/unban", "/release-phone"} {
		k.Post(path+action, nil, admin).Expect(ok)
	}
	k.Do(http.MethodDelete, path, nil, admin).Expect(ok)
	k.Post(path+"/restore", nil, admin).Expect(ok)
}
