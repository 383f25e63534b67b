package e2e_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// limitFiles makes every write past an offset fail, for one process and without privileges.
func limitFiles(t *testing.T, server *testkit.Process, offset uint64) {
	t.Helper()
	testkit.Must(t, unix.Prlimit(server.Cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: offset, Max: unix.RLIM_INFINITY}, nil))
}

func TestADiskThatTakesNoWritesGivesACleanErrorAndRecovers(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	for name, offset := range map[string]func(log os.FileInfo) uint64{
		"full":      func(log os.FileInfo) uint64 { return uint64(log.Size()) + 300_000 },
		"read-only": func(os.FileInfo) uint64 { return 0 },
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			testkit.Serve(t, dir).Kill() // so that the migrations are not in the log that is to fill
			checkData(t, dir)
			server := testkit.Serve(t, dir, loadSettings()...)
			signUp := func(n int) *testkit.Reply {
				return server.Post("/api/register", testkit.Body{
					"email": fmt.Sprintf("user%d@example.com", n), "password": testkit.Password, "password_confirmation": testkit.Password,
				})
			}
			auth := testkit.Bearer(signUp(0).Expect(http.StatusCreated).Text("token"))

			log, err := os.Stat(filepath.Join(dir, "data.db-wal"))
			testkit.Must(t, err)
			limitFiles(t, server, offset(log))
			n := 1
			for n < 100 && signUp(n).Status == http.StatusCreated {
				n++
			}

			const message = "An error occurred. Please try again later"
			refused := signUp(n).Is(http.StatusServiceUnavailable, `{"message": "`+message+`"}`)
			if refused.Header.Get("X-Error-Code") != "storage_unavailable" || refused.Header.Get("Retry-After") == "" {
				t.Errorf("headers: %v", refused.Header)
			}
			server.Post("/api/auth/register", testkit.Body{"phone": "0944567890", "password": testkit.Password}, testkit.AsClient).
				Is(http.StatusServiceUnavailable, `{"data": null, "message": "`+message+`", "status": "fail"}`)
			server.Get("/api/profile", auth).Expect(http.StatusOK)

			limitFiles(t, server, unix.RLIM_INFINITY)
			signUp(n).Expect(http.StatusCreated) // the refused one left nothing behind
			signUp(n - 1).Expect(http.StatusUnprocessableEntity)
			server.Post("/api/logout", nil, auth).Expect(http.StatusOK)
			server.Get("/api/profile", auth).Expect(http.StatusUnauthorized)
			checkData(t, dir)
		})
	}
}
