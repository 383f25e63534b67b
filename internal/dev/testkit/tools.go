package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips a test whose outside tool is not installed. With
// REQUIRE_TOOLS set, as .ci/run sets it, the test fails instead.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("REQUIRE_TOOLS") != "" {
		t.Fatalf("this test needs %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// SkipIfShort leaves a test that only drives another process out of the race detector's run.
func SkipIfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it drives another process")
	}
}

// NodeModules is the folder of the packages in js/package.json, which make test installs.
func NodeModules(t testing.TB) string {
	t.Helper()
	SkipIfShort(t)
	dir := filepath.Join(Root(), "internal", "dev", "testkit", "js", "node_modules")
	_, noNode := exec.LookPath("node")
	if _, err := os.Stat(dir); err != nil || noNode != nil {
		Missing(t, "Node.js 20 or later, and the packages that make test installs")
	}
	return dir
}
