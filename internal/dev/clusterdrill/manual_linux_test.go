package clusterdrill_test

import (
	"cmp"
	"database/sql"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/pocketbase/pocketbase/tools/archive"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// These follow the steps of docs/guides/cluster.md.

const superuser = "root@example.com"

func (d *drill) signUp(c *testkit.Client, email string) testkit.Header {
	account := testkit.Body{"email": email, "password": testkit.Password, "full_name": "Omar Haddad", "role": "customer"}
	c.Post("/api/auth/signup/", account).Expect(http.StatusCreated)
	return testkit.Bearer(c.Post("/api/auth/login/", account).Expect(http.StatusOK).Text("token"))
}

// moveIn makes a cluster of a server that has an account.
func (d *drill) moveIn() {
	m := d.primary
	m.miftah = testkit.Serve(d.t, m.path("pb_data"), settings()...)
	d.resident = d.signUp(m.miftah.Client, "resident@example.com")
	m.stop()

	m.mount(m)
	m.load(m.path("pb_data", "data.db"))
	testkit.Must(d.t, os.Rename(m.path("pb_data", "data.db"), m.path("before.db")))
	m.serve()
	for _, replica := range d.replicas() {
		replica.start(m)
	}
	d.settle()
	d.othersStillCheck(nil)
}

func (d *drill) restartEach() {
	for _, m := range append(d.primary.alone(), d.replicas()...) {
		m.broken.Store(true)
		m.stop()
		m.serve()
		m.broken.Store(false)
		d.settle()
	}
}

// promote restarts LiteFS on the replicas, and Miftah on neither. The old primary comes back as a replica.
func (d *drill) promote(before func()) {
	old, left := d.primary, d.replicas()
	before()
	old.kill()
	d.primary = slices.MaxFunc(left, func(a, b *machine) int { return cmp.Compare(a.position(), b.position()) })
	for _, m := range append(d.primary.alone(), slices.DeleteFunc(left, func(m *machine) bool { return m == d.primary })...) {
		m.unmount(syscall.SIGTERM)
		m.mount(d.primary)
		testkit.Await(d.t, m.name+" to take its role", func() bool { return m.inStepAs(d.roleOf(m)) })
	}
	old.start(d.primary)
}

func (d *drill) runCommands() {
	replica := d.replicas()[0]
	out, err := replica.command("superuser", "upsert", superuser, testkit.Password).CombinedOutput()
	if err == nil || !strings.Contains(string(out), "run this on the primary") {
		d.t.Errorf("a command that writes, on a replica: %v\n%s", err, out)
	}
	if out, err := d.primary.command("superuser", "upsert", superuser, testkit.Password).CombinedOutput(); err != nil {
		d.t.Fatalf("a command on the primary: %v\n%s", err, out)
	}
	if out, _ := replica.command("doctor").CombinedOutput(); !strings.Contains(string(out), "its database is sound") {
		d.t.Errorf("the doctor, on a replica:\n%s", out)
	}
}

func (d *drill) backUpAndRestore() {
	d.settle()
	replica := d.replicas()[0]
	root := testkit.Bearer(replica.Post("/api/collections/_superusers/auth-with-password",
		testkit.Body{"identity": superuser, "password": testkit.Password}).Expect(http.StatusOK).Text("token"))
	replica.Do(http.MethodPatch, "/api/settings", testkit.Body{"meta": testkit.Body{"appName": "Souq"}}, root).Expect(http.StatusOK)
	if name := d.primary.Get("/api/settings", root).Text("meta.appName"); name != "Souq" {
		d.t.Errorf("a setting that was saved through a replica is %q on the primary", name)
	}
	replica.Post("/api/backups", testkit.Body{"name": "drill.zip"}, root).Expect(http.StatusNoContent)
	later := d.signUp(replica.Client, "later@example.com")

	for _, m := range d.machines {
		m.stop()
	}
	unpacked := d.t.TempDir()
	testkit.Must(d.t, archive.Extract(d.primary.path("pb_data", "backups", "drill.zip"), unpacked))
	backup := filepath.Join(unpacked, "data.db")
	db, err := sql.Open("sqlite", backup)
	testkit.Must(d.t, err)
	_, err = db.Exec("PRAGMA journal_mode = WAL") // or LiteFS would miscopy our own switch to it, and stop on every replica
	testkit.Must(d.t, errors.Join(err, db.Close()))
	d.primary.load(backup)
	for _, m := range append(d.primary.alone(), d.replicas()...) {
		m.serve()
	}

	d.settle()
	newest := d.signUp(replica.Client, "newest@example.com")
	for _, m := range d.machines {
		m.Get("/api/profile", d.resident).Expect(http.StatusOK)
		m.Get("/api/profile", later).Expect(http.StatusUnauthorized)
		m.Get("/api/profile", newest).Expect(http.StatusOK)
	}
}
