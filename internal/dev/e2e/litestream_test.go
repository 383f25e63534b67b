package e2e_test

import (
	"database/sql"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/keys"
)

func TestLitestreamRestoresADestroyedDataFolder(t *testing.T) {
	litestream := os.Getenv("LITESTREAM")
	if litestream == "" {
		t.Skip("run it with make restore-drill")
	}
	dir, replica := t.TempDir(), "file://"+t.TempDir()
	database := filepath.Join(dir, "data.db")
	restore := func(to string) error { return exec.Command(litestream, "restore", "-o", to, replica).Run() }

	server := testkit.Serve(t, dir, loadSettings()...)
	replicate := exec.Command(litestream, "replicate", database, replica)
	testkit.Must(t, replicate.Start())
	stopReplicating := func() {
		_ = replicate.Process.Kill() // it may have been stopped already
		_ = replicate.Wait()
	}
	t.Cleanup(stopReplicating)
	secret, err := os.ReadFile(filepath.Join(dir, keys.FileName))
	testkit.Must(t, err)

	l := newLedger()
	stop := l.traffic(t, server.Client)
	l.await(t, 1500)
	stop()
	server.Post("/api/auth/register", testkit.Body{"phone": "0933000111", "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	token := server.Post("/api/auth/verify", testkit.Body{"phone": "0933000111", "code": server.Code("+963933000111")}, testkit.AsClient).
		Text("data.token")

	acknowledged := time.Now()
	for !replicaHasLastSignIn(t, restore) {
		if time.Since(acknowledged) > time.Minute {
			t.Fatal("the replica never caught up")
		}
	}
	t.Logf("the last write could be restored %.1f s after its reply", time.Since(acknowledged).Seconds())

	server.Kill()
	stopReplicating()
	testkit.Must(t, os.RemoveAll(dir))
	t.Log("destroyed the data folder")

	testkit.Must(t, os.Mkdir(dir, 0o700))
	testkit.Must(t, restore(database))
	testkit.Must(t, os.WriteFile(filepath.Join(dir, keys.FileName), secret, 0o600))
	server = testkit.Serve(t, dir, loadSettings()...)
	server.Get("/api/profile", testkit.Bearer(token)).Expect(http.StatusOK)
	l.check(t, server.Client)
	checkData(t, dir)
	t.Logf("restored %d accounts, and the old tokens work", len(l.promises)+1)
}

func replicaHasLastSignIn(t *testing.T, restore func(to string) error) (found bool) {
	t.Helper()
	probe := filepath.Join(t.TempDir(), "probe.db")
	if restore(probe) != nil {
		return false
	}
	db, err := sql.Open("sqlite", probe)
	testkit.Must(t, err)
	testkit.Must(t, db.QueryRow("SELECT count(*) > 0 FROM sessions JOIN users ON users.id = user WHERE phone = '+963933000111'").Scan(&found))
	testkit.Must(t, db.Close())
	return found
}
