package upgrade_test

import (
	"database/sql"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func command(t *testing.T, dir string, args ...string) (printed string, succeeded bool) {
	t.Helper()
	out, err := testkit.Command(t, testkit.Binary(t), dir, nil, args...).CombinedOutput()
	return string(out), err == nil
}

func migrationsRun(t *testing.T, dir string) (n int) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(dir, "data.db"))
	testkit.Must(t, err)
	testkit.Must(t, db.QueryRow("SELECT count(*) FROM _migrations").Scan(&n))
	testkit.Must(t, db.Close())
	return n
}

func TestCommandsAdoptNothingAndThoseThatOnlyReadSayIfTheyMigrate(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	table := filepath.Join(t.TempDir(), "users.csv")
	testkit.Must(t, os.WriteFile(table, []byte("email\nomar@example.com\n"), 0o600))
	inUse := inPocketBase(t, t.TempDir(), func(p plain) { p.add("users", testkit.Body{"email": "rana@example.com"}) })
	older := inPocketBase(t, t.TempDir(), func(p plain) {
		testkit.Must(t, store.Exec(p, "DELETE FROM _migrations WHERE rowid = (SELECT max(rowid) FROM _migrations)"))
	})
	unused := inPocketBase(t, t.TempDir(), func(plain) {})

	export, dryRun := []string{"export", "users"}, []string{"import", "users", table, "--dry-run"}
	for _, c := range []struct {
		dir, says string
		args      []string
	}{
		{inUse, "only PocketBase has used", export}, {inUse, "only PocketBase has used", dryRun},
		{inUse, "only PocketBase has used", []string{"keys", "rotate"}}, {inUse, "only PocketBase has used", []string{"admin", "create", "a@example.com"}},
		{unused, "is no data folder of Miftah's", export}, {older, "An older PocketBase wrote this folder", []string{"doctor"}},
	} {
		before := migrationsRun(t, c.dir)
		if out, _ := command(t, c.dir, c.args...); !strings.Contains(out, c.says) {
			t.Errorf("%v: want %q in: %s", c.args, c.says, out)
		}
		want(t, "migrations after "+c.args[0], migrationsRun(t, c.dir), before)
	}
	for _, args := range [][]string{export, dryRun} {
		released := t.TempDir()
		testkit.Must(t, os.CopyFS(released, lastRelease(t).folder))
		if out, ok := command(t, released, args...); !ok || !strings.Contains(out, "is migrated first") {
			t.Errorf("%v on the last release's folder: %s", args, out)
		}
	}
	if out, ok := command(t, unused, dryRun...); !ok {
		t.Errorf("a dry run in a folder that holds nothing: %s", out)
	}
}

func TestAnAdoptedAccountIsFoundAndMovedByItsOldID(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	var rana string
	dir := inPocketBase(t, t.TempDir(), func(p plain) { rana = p.add("users", testkit.Body{"email": "rana@example.com"}) })
	from, to := testkit.New(t, testkit.Folder(os.DirFS(dir), time.Now())), testkit.New(t)
	table := filepath.Join(t.TempDir(), "users.csv")
	if out, ok := command(t, from.Server.DataDir(), "export", "users", table, "--with-hashes"); !ok {
		t.Fatal(out)
	}
	if out, ok := command(t, to.Server.DataDir(), "import", "users", table); !ok {
		t.Fatal(out)
	}
	id, _ := signIn(to, "rana@example.com")
	want(t, "her id", id, rana)

	boss := to.SignUp("+963944000101")
	to.Edit(boss.ID, testkit.Body{"role": "admin", "email": "boss@example.com"})
	_, asBoss := signIn(to, "boss@example.com")
	want(t, "whom her id finds", to.Get("/api/v1/users?search="+rana, asBoss).Expect(http.StatusOK).Text("data.users.0.uuid"), rana)
}

func TestAdoptionSaysThatScriptsNoLongerRun(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	home := t.TempDir()
	testkit.Must(t, os.Mkdir(filepath.Join(home, "pb_hooks"), 0o700))
	testkit.Must(t, os.WriteFile(filepath.Join(home, "pb_hooks", "main.pb.js"), nil, 0o600))
	dir := inPocketBase(t, filepath.Join(home, "pb_data"), func(p plain) { p.add("users", testkit.Body{"email": "rana@example.com"}) })
	want(t, "it says so", strings.Contains(testkit.Serve(t, dir).Printed(), "does not run pb_hooks"), true)
}
