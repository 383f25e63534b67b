package audit_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	lina = "+963944567890"
	omar = "+963955123456"
)

func TestTheTrailSaysWhoDidWhatToWhomAtTheMobileDoors(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	var token, id string
	requests := 0

	// do makes a request and wants its entries, each as "action|user|actor|detail", with the account's id as "her".
	do := func(method, path string, body testkit.Body, want ...string) {
		t.Helper()
		requests++
		ip := fmt.Sprint("198.51.100.", requests)
		reply := k.Do(method, path, body, testkit.AsClient, testkit.Bearer(token), testkit.From(ip))
		if fresh, ok := reply.Value("data.token").(string); ok {
			token = fresh
		}
		var err error
		id, err = store.First(k.Server, store.Column[string], "SELECT id FROM users")
		testkit.Must(t, err)

		got, err := store.All(k.Server, store.Column[string],
			`SELECT replace(concat_ws('|', action, user, actor, iif(detail LIKE 'session %', 'session', detail)), ?, 'her') FROM audit_events
			WHERE request_id = ? AND ip = ? AND api = 'mobile' AND created = ? ORDER BY rowid`,
			id, reply.Header.Get("X-Request-Id"), ip, store.Time(k.Now()))
		testkit.Must(t, err)
		if !slices.Equal(got, want) {
			t.Errorf("%s (%d):\n got %q\nwant %q", path, reply.Status, got, want)
		}
		k.Advance(time.Second)
	}
	const post, password = http.MethodPost, testkit.Password
	credentials := testkit.Body{"phone": lina, "password": password}

	do(post, "/api/auth/register", credentials, "sign_up|her||user")
	do(post, "/api/auth/login", credentials, "sign_in_failed|her||account_pending for "+lina)
	do(post, "/api/auth/verify", testkit.Body{"phone": omar, "code": "1"}, "sign_in_failed|||code_invalid for "+omar)
	do(post, "/api/auth/verify", testkit.Body{"phone": lina, "code": k.Code(lina)}, "status_changed|her||pending to active", "sign_in|her|her|sign_up")
	do(post, "/api/auth/login", testkit.Body{"phone": "0944567890", "password": "wrong"}, "sign_in_failed|her||invalid_credentials for "+lina)
	do(post, "/api/auth/login", testkit.Body{"phone": omar, "password": "wrong"}, "sign_in_failed|||invalid_credentials for "+omar)
	do(post, "/api/auth/login", testkit.Body{"phone": password, "password": lina}, "sign_in_failed|||invalid_credentials")
	do(post, "/api/auth/login", credentials, "sign_in|her|her|password")
	do(http.MethodDelete, "/api/profile/sessions", nil, "session_ended|her|her|session")
	do(http.MethodPut, "/api/profile/update-password", testkit.Body{"current_password": password, "password": "brand-new-pass"}, "password_changed|her|her|")

	do(post, "/api/password/forget", credentials)
	do(post, "/api/password/reset", testkit.Body{"phone": lina, "code": k.Code(lina), "password": password},
		"password_changed|her||", "password_reset|her|her|by "+lina)
	do(post, "/api/auth/code/send", credentials)
	do(post, "/api/auth/code/verify", testkit.Body{"phone": lina, "code": k.Code(lina)}, "sign_in|her|her|code")

	for _, c := range []struct{ kind, to, from string }{{"email", "lina@example.org", "none"}, {"phone", omar, lina}} {
		change := testkit.Body{"auth_type": c.kind, "auth": c.to}
		do(post, "/api/profile/send/otp", change)
		change["code"] = k.Code(c.to)
		do(post, "/api/profile/update/auth", change, c.kind+"_changed|her|her|"+c.from+" to "+c.to)
	}
	do(post, "/api/profile/delete/account", nil, "deleted|her|her|")
}

func TestTheTrailHasBansRolesAndRestores(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	id := k.SignUp(lina).ID
	for _, edit := range []testkit.Body{
		{"is_banned": true}, {"banned_until": "2099-01-02 03:04:05Z"}, {"is_banned": false}, {"name": "Lina"},
		{"role": "admin", "is_super": true}, {"deleted_at": k.Now()}, {"deleted_at": ""},
	} {
		k.Edit(id, edit)
	}

	got, err := store.All(k.Server, store.Column[string], "SELECT trim(action || ' ' || detail) FROM audit_events WHERE api = '' AND user = ? ORDER BY rowid", id)
	testkit.Must(t, err)
	want := []string{"banned for good", "banned until 2099-01-02T03:04:05Z", "unbanned", "role_changed user to super admin", "deleted", "restored"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestEntriesGoWhenTheirRetentionEnds(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("AUDIT_RETENTION=7d"))
	k.SignUp(lina)
	k.Advance(time.Second)
	recent := k.SignUp(omar)
	k.Advance(7 * 24 * time.Hour)

	testkit.Must(t, k.Server.Sweep())

	if all, kept := k.Count("audit_events"), k.Count("audit_events WHERE user = ?", recent.ID); all != 3 || kept != 3 {
		t.Errorf("%d entries are left, of which %d are the recent account's three", all, kept)
	}
}

func TestFailuresAreRationedPerAddressAndPerServer(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	fail := func(times int, ip func(i int) string, want int) {
		t.Helper()
		for i := range times {
			k.Server.Core.Accounts.Audit.Failure(audit.With(t.Context(), &audit.Caller{IP: ip(i)}), audit.SignInFailed, "", strings.Repeat("ل", 700))
		}
		if got := k.Count("audit_events WHERE action = 'sign_in_failed' AND length(detail) = 600"); got != want {
			t.Errorf("%d failures are stored, want %d", got, want)
		}
	}
	oneSubscriber := func(i int) string { return fmt.Sprintf("2001:db8::%x", i) }

	fail(100, oneSubscriber, 30)
	fail(400, func(i int) string { return fmt.Sprintf("2001:db8:%x::1", i+1) }, 300)

	k.Post("/api/auth/login", testkit.Body{"phone": lina, "password": "wrong"}, testkit.AsClient).Refused(http.StatusUnauthorized, "invalid_credentials")
	if k.Count("audit_events WHERE user = ?", k.SignUp(lina).ID) != 3 {
		t.Error("the flood pushed out entries that are not failures")
	}

	k.Advance(time.Minute)
	fail(1, oneSubscriber, 301)
}

func TestOnlyTheLatestHundredThousandFailuresAreKept(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it writes 100,000 rows")
	}
	k := testkit.New(t)
	k.SignUp(lina)
	k.Advance(48 * time.Hour)
	testkit.Must(t, store.Exec(k.Server, `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100600)
		INSERT INTO audit_events (id, action, created) SELECT i, 'sign_in_failed', strftime('%Y-%m-%d %H:%M:%fZ', ? - i, 'unixepoch') FROM n`, k.Now().Unix()))

	testkit.Must(t, k.Server.Sweep())

	if all, latest := k.Count("audit_events"), k.Count("audit_events WHERE action = 'sign_in_failed' AND CAST(id AS INT) <= 100000"); all != 100_003 || latest != 100_000 {
		t.Errorf("%d entries are left, of which %d are the latest failures", all, latest)
	}
}
