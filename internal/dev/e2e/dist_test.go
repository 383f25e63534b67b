//go:build unix

package e2e_test

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAnArchivesBinaryServesEverythingAlone(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	run := func(dir, program string, args ...string) string {
		t.Helper()
		cmd := exec.Command(program, args...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
		return string(out)
	}

	dist, unpacked := t.TempDir(), t.TempDir()
	run(testkit.Root(), "make", "dist", "DIST="+dist, "VERSION=v1.2.3", "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)
	name := fmt.Sprintf("miftah_v1.2.3_%s_%s.tar.gz", runtime.GOOS, runtime.GOARCH)
	archive, err := os.ReadFile(filepath.Join(dist, name))
	testkit.Must(t, err)
	sums, err := os.ReadFile(filepath.Join(dist, "checksums.txt"))
	testkit.Must(t, err)
	if want := fmt.Sprintf("%x  %s\n", sha256.Sum256(archive), name); string(sums) != want {
		t.Errorf("checksums.txt is %q, want %q", sums, want)
	}

	run(unpacked, "tar", "-xzf", filepath.Join(dist, name))
	program := filepath.Join(unpacked, "miftah")
	if got := run(t.TempDir(), program, "--version"); got != "miftah version v1.2.3\n" {
		t.Errorf("--version printed %q", got)
	}

	server := testkit.ServeProgram(t, program, t.TempDir())
	for _, path := range []string{"/", "/delete-account", "/docs/", "/openapi/mobile.json", "/_/", "/api/countries"} {
		server.Get(path).Expect(http.StatusOK)
	}
	followReadme(t, server)
}
