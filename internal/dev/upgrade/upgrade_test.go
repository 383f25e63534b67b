package upgrade_test

import (
	"archive/zip"
	"database/sql"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// release is a data folder, and what its users held when the server stopped.
type release struct {
	folder fs.FS
	Now    time.Time
	Tokens map[string]string
	Codes  map[string]string
	Upload string
}

func lastRelease(t *testing.T) release {
	t.Helper()
	archive, err := zip.OpenReader("testdata/48d348d.zip")
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, archive.Close()) })
	facts, err := os.ReadFile("testdata/48d348d.json")
	testkit.Must(t, err)
	r := release{folder: archive}
	testkit.Must(t, json.Unmarshal(facts, &r))
	return r
}

func (r release) open(t *testing.T) *testkit.Kit {
	t.Helper()
	return testkit.New(t, testkit.Folder(r.folder, r.Now))
}

func (r release) bearer(name string) testkit.Header { return testkit.Bearer(r.Tokens[name]) }

func want[T comparable](t *testing.T, what string, got, wanted T) {
	t.Helper()
	if got != wanted {
		t.Errorf("%s: got %v, want %v", what, got, wanted)
	}
}

func TestEveryStoredValueIsStillThere(t *testing.T) {
	t.Parallel()
	r := lastRelease(t)
	k := r.open(t)
	dir := t.TempDir()
	testkit.Must(t, os.CopyFS(dir, r.folder))
	old, err := sql.Open("sqlite", filepath.Join(dir, "data.db"))
	testkit.Must(t, err)
	defer func() { testkit.Must(t, old.Close()) }()

	for _, table := range []string{"users", "sessions", "devices", "media", "providers", "orders", "audit_events", "_superusers", "_imported_users"} {
		var columns, before string
		testkit.Must(t, old.QueryRow("SELECT group_concat('`' || name || '`') FROM pragma_table_info(?)", table).Scan(&columns))
		dump := fmt.Sprintf("SELECT group_concat(json_array(%s), char(10) ORDER BY rowid) FROM %s", columns, table)
		testkit.Must(t, old.QueryRow(dump).Scan(&before))
		after, err := store.First(k.Server, store.Column[string], dump)
		testkit.Must(t, err)
		want(t, table, after, before)
	}
	want(t, "accounts", k.Count("users"), 14)
}

func TestEveryAccountSignsInAsBefore(t *testing.T) {
	t.Parallel()
	k := lastRelease(t).open(t)
	const ok, unknown, refused = http.StatusOK, http.StatusUnauthorized, http.StatusForbidden
	for login, status := range map[string]int{
		"admin@example.com": ok, "yara@example.com": ok, "lina@example.com": ok, "huda": ok, "سامر@مثال.example": ok,
		"0944000101": ok, "0944000102": ok, "0944000103": ok, "0944000104": ok, "0944000115": ok,
		"0944000107": refused, "0944000108": refused, "banned@example.com": refused, "deleted@example.com": unknown,
	} {
		want(t, login, k.Post("/api/v1/auth/login", testkit.Body{"username": login, "password": testkit.Password}).Status, status)
	}
	k.Post("/api/collections/_superusers/auth-with-password", testkit.Body{"identity": "root@example.com", "password": testkit.Password}).Expect(ok)
	want(t, "the next number", k.User(k.SignUp("+963944000199").ID).Number, 53)
}

func TestEveryTokenOpensWhatItDid(t *testing.T) {
	t.Parallel()
	r := lastRelease(t)
	k := r.open(t)
	for token, name := range map[string]string{
		"mobile": "+963944000101", "pocketbase": "+963944000101", "syrian": "+963944000102", "basic": "lina@example.com",
		"non-ascii": "سامر@مثال.example", "marketplace": "huda@example.com", "v1": "admin@example.com", "imported": "yara@example.com",
	} {
		if reply := k.Get("/api/v1/auth/status", r.bearer(token)); reply.Status != http.StatusOK || !strings.Contains(reply.Body, name) {
			t.Errorf("the %s token: %d %s", token, reply.Status, reply.Body)
		}
	}
	k.Get("/api/v1/auth/status", r.bearer("banned")).Refused(http.StatusForbidden, "account_banned")
	k.Get("/api/v1/auth/status", r.bearer("deleted")).Expect(http.StatusUnauthorized)
	k.Get("/api/settings", r.bearer("superuser")).Expect(http.StatusOK)
	k.Post("/api/collections/users/auth-refresh", nil, r.bearer("pocketbase")).Expect(http.StatusOK)

	k.Advance(2 * time.Hour)
	k.Get("/api/profile", r.bearer("mobile")).Expect(http.StatusUnauthorized)
	renewed := k.Post("/api/token/refresh", nil, r.bearer("mobile")).Expect(http.StatusOK).Text("data.token")
	k.Get("/api/profile", testkit.Bearer(renewed)).Expect(http.StatusOK)

	fresh := testkit.Bearer(k.Post("/api/v1/auth/refresh", testkit.Body{"refreshToken": r.Tokens["v1 refresh"]}, r.bearer("v1")).
		Expect(http.StatusOK).Text("data.accessToken"))
	k.Get("/api/v1/users", fresh).Expect(http.StatusOK)
	k.Post("/api/v1/auth/refresh", testkit.Body{"refreshToken": r.Tokens["v1 spent"]}, fresh).Expect(http.StatusUnauthorized)
	k.Get("/api/v1/users", fresh).Expect(http.StatusUnauthorized) // the spent token was taken for a theft
}

func TestCodesUnderWayWorkAndWaitingMessagesGoOut(t *testing.T) {
	t.Parallel()
	r := lastRelease(t)
	k := r.open(t)
	want(t, "the waiting code", k.Code("+963944000108"), r.Codes["waiting"])
	if notice := k.Message("+963944000105"); !strings.Contains(notice, "رقم") {
		t.Errorf("the waiting notice: %s", notice)
	}

	for code, to := range map[string]struct{ path, phone string }{
		"waiting":    {"/api/auth/verify", "0944000108"},
		"activation": {"/api/auth/verify", "0944000107"},
		"sign_in":    {"/api/auth/code/verify", "0944000106"},
	} {
		k.Post(to.path, testkit.Body{"phone": to.phone, "code": r.Codes[code]}, testkit.AsClient).Expect(http.StatusOK)
	}
	k.Post("/api/password/reset", testkit.Body{"phone": "0944000103", "code": r.Codes["reset"], "password": "a-new-password"}, testkit.AsClient).
		Expect(http.StatusOK)
	k.Post("/api/profile/update/auth", testkit.Body{"auth_type": "phone", "auth": "0944000114", "code": r.Codes["change"]}, r.bearer("changing")).
		Expect(http.StatusOK)

	for phone, password := range map[string]string{"0944000107": testkit.Password, "0944000103": "a-new-password", "0944000114": testkit.Password} {
		k.Post("/api/auth/login", testkit.Body{"phone": phone, "password": password}, testkit.AsClient).Expect(http.StatusOK)
	}
}

func TestUploadsDevicesAndADevelopersDataAreServed(t *testing.T) {
	t.Parallel()
	r := lastRelease(t)
	k := r.open(t)
	testkit.Must(t, k.Server.Sweep())
	want(t, "accounts after the hourly job", k.Count("users"), 14)

	profile := k.Get("/api/profile", r.bearer("mobile")).Expect(http.StatusOK)
	want(t, "the avatar is in the profile", strings.Contains(profile.Body, r.Upload), true)
	want(t, "the image", k.Get(r.Upload).Expect(http.StatusOK).Body[1:4], "PNG")
	want(t, "live devices", k.Count("sessions JOIN devices ON devices.id = device WHERE devices.status AND type = 'android'"), 1)

	want(t, "their field", k.Get("/api/collections/users/records/"+profile.Text("data.id"), r.bearer("mobile")).Text("city"), "حلب")
	want(t, "their collection", k.Get("/api/collections/orders/records", r.bearer("mobile")).Text("items.0.item"), "صابون")
	want(t, "its rule", k.Get("/api/collections/orders/records", r.bearer("basic")).Text("totalItems"), "0")

	deleted := k.Get("/api/collections/users/records?filter=deleted_at!=''", r.bearer("superuser")).Text("items.0.number")
	k.Post("/api/v1/users/"+deleted+"/restore", nil, r.bearer("v1")).Expect(http.StatusOK)
	k.Post("/api/login", testkit.Body{"email": "deleted@example.com", "password": testkit.Password}).Expect(http.StatusCreated)
}
