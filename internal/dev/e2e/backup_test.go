//go:build unix

package e2e_test

import (
	"archive/zip"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestABackupTakenUnderLoadRestores(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir := t.TempDir()
	testkit.Must(t, testkit.Command(t, testkit.Binary(t), dir, nil, "superuser", "upsert", "root@example.com", testkit.Password).Run())
	server := testkit.Serve(t, dir, loadSettings()...)
	root := testkit.Bearer(server.Post("/api/collections/_superusers/auth-with-password",
		testkit.Body{"identity": "root@example.com", "password": testkit.Password}).Text("token"))

	before := newLedger()
	stop := before.traffic(t, server.Client)
	before.await(t, 100)
	stop()

	during := newLedger()
	during.next = 1_000_000
	stop = during.traffic(t, server.Client)
	during.await(t, 20)
	server.Post("/api/backups", testkit.Body{"name": "busy.zip"}, root).Expect(http.StatusNoContent)
	during.await(t, 20)
	stop()
	during.check(t, server.Client)

	t.Run("on another machine", func(t *testing.T) {
		archive, err := zip.OpenReader(filepath.Join(dir, "backups", "busy.zip"))
		testkit.Must(t, err)
		defer func() { testkit.Must(t, archive.Close()) }()
		elsewhere := t.TempDir()
		testkit.Must(t, os.CopyFS(elsewhere, archive))

		before.check(t, testkit.Serve(t, elsewhere, loadSettings()...).Client)
		checkData(t, elsewhere)
	})

	server.Post("/api/backups/busy.zip/restore", nil, root).Expect(http.StatusNoContent)
	server.Next("Server started at")
	server.HTTP.CloseIdleConnections()
	before.check(t, server.Client)
	last := during.promises[len(during.promises)-1]
	server.Post("/api/auth/login/", testkit.Body{"email": last.email, "password": last.passwords[0]}).Expect(http.StatusUnauthorized)
	checkData(t, dir)
}
