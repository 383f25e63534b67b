package store_test

import (
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

func TestConnectionsFollowAChangeOfAccess(t *testing.T) {
	t.Parallel()
	var writable atomic.Bool
	writable.Store(true)
	path := filepath.Join(t.TempDir(), "100% of #1.db")
	connector := &store.Connector{Access: func() store.Access { return store.Access{Writable: writable.Load()} }}
	db, err := connector.Connect(path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	run := func(query string) error {
		_, err := db.DB().Exec(query)
		return err
	}

	if err := run("CREATE TABLE t (n)"); !store.IsUnavailable(err) {
		t.Fatalf("without a file: got %v, want no database", err)
	}
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := run("CREATE TABLE t (n)"); err != nil {
		t.Fatal(err)
	}

	writable.Store(false)
	if err := run("INSERT INTO t VALUES (1)"); !store.IsUnavailable(err) {
		t.Fatalf("a write without access: got %v, want a read-only database", err)
	}
	if err := run("SELECT * FROM t"); err != nil {
		t.Fatal(err)
	}

	writable.Store(true)
	if err := run("INSERT INTO t VALUES (1)"); err != nil {
		t.Fatal(err)
	}
}
