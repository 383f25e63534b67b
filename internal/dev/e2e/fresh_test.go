package e2e_test

import (
	"path/filepath"
	"testing"

	"github.com/pocketbase/dbx"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestANewServerHasNoAccount(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir := t.TempDir()
	server := testkit.Serve(t, dir)
	server.Get("/api/health")
	server.Kill()

	db, err := dbx.Open("sqlite", filepath.Join(dir, "data.db"))
	testkit.Must(t, err)
	defer func() { testkit.Must(t, db.Close()) }()
	var accounts int
	testkit.Must(t, db.NewQuery("SELECT (SELECT count(*) FROM users) + (SELECT count(*) FROM _superusers)").Row(&accounts))
	if accounts != 0 {
		t.Errorf("there are %d accounts", accounts)
	}
}
