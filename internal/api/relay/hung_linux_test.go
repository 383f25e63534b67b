package relay_test

import (
	"net/http"
	"os"
	"syscall"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAPrimaryWhoseMountHangsSaysSoAndRecovers(t *testing.T) {
	t.Parallel()
	primary := newPrimary(t)
	auth := testkit.Bearer(primary.signIn("lina@example.com"))

	testkit.Must(t, syscall.Mkfifo(primary.path("next"), 0o600)) // a read of it waits for a writer
	testkit.Must(t, os.Rename(primary.path("next"), primary.path(".lag")))
	primary.awaitHealth("code", float64(http.StatusServiceUnavailable))
	primary.Get("/api/profile", auth).Refused(http.StatusServiceUnavailable, "storage_unavailable")
	primary.Post("/api/logout", nil, auth).Refused(http.StatusServiceUnavailable, "storage_unavailable")

	waiting, err := os.OpenFile(primary.path(".lag"), os.O_WRONLY, 0)
	testkit.Must(t, err)
	primary.put(".lag", "+000000000")
	_, err = waiting.WriteString("+000000000\n")
	testkit.Must(t, err)
	testkit.Must(t, waiting.Close())
	primary.awaitHealth("code", float64(http.StatusOK))
	primary.Get("/api/profile", auth).Expect(http.StatusOK)
}
