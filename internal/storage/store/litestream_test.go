package store_test

import (
	"archive/zip"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestABackupLeavesOutLitestreamsFolder(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	working := filepath.Join(k.Server.DataDir(), ".data.db-litestream", "ltx")
	testkit.Must(t, os.MkdirAll(working, 0o700))
	testkit.Must(t, os.WriteFile(filepath.Join(working, "1.ltx"), []byte("pages"), 0o600))
	testkit.Must(t, k.Server.CreateBackup(t.Context(), "now.zip"))

	archive, err := zip.OpenReader(filepath.Join(k.Server.DataDir(), "backups", "now.zip"))
	testkit.Must(t, err)
	defer func() { testkit.Must(t, archive.Close()) }()
	if found, err := fs.Glob(archive, "*data.db*"); err != nil || len(found) != 1 || found[0] != "data.db" {
		t.Errorf("it holds %q: %v", found, err)
	}
}
