package store_test

import (
	"database/sql"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// Litestream holds a read transaction open, as this test does.
func TestPocketBasesCheckpointsWaitForNoReader(t *testing.T) {
	t.Parallel()
	var (
		mu          sync.Mutex
		checkpoints []string
	)
	k := testkit.New(t, testkit.OnStatement(func(query string) {
		mu.Lock()
		defer mu.Unlock()
		if strings.Contains(query, "wal_checkpoint") {
			checkpoints = append(checkpoints, query)
		}
	}))
	other, err := sql.Open("sqlite", filepath.Join(k.Server.DataDir(), "data.db"))
	testkit.Must(t, err)
	reader, err := other.Begin()
	testkit.Must(t, err)
	defer func() { _, _ = reader.Rollback(), other.Close() }()
	testkit.Must(t, reader.QueryRow("SELECT count(*) FROM users").Scan(new(int)))
	k.SignUp("+963944000101")

	testkit.Must(t, k.Server.CreateBackup(t.Context(), "now.zip"))
	for _, job := range k.Server.Cron().Jobs() {
		if job.Id() == "__pbDBOptimize__" {
			job.Run()
		}
	}

	mu.Lock()
	defer mu.Unlock()
	if passive := "PRAGMA wal_checkpoint(PASSIVE)"; !slices.Equal(checkpoints, []string{passive, passive}) {
		t.Errorf("a backup and midnight ran %q", checkpoints)
	}
}
