package e2e_test

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// buildExtension builds testdata/extension as a module of its own. It shares a
// workspace with ours, so that nothing is compiled twice.
func buildExtension(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	testkit.Must(t, os.CopyFS(dir, os.DirFS("testdata/extension")))
	for _, args := range [][]string{
		{"mod", "init", "example.com/shop"},
		{"work", "init", ".", testkit.Root()},
		{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", "shop", "."},
	} {
		cmd := exec.Command("go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "CGO_ENABLED=0", "GOWORK=")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, out)
		}
	}
	return filepath.Join(dir, "shop")
}

func TestASeparateModuleAddsAVetoAndARoute(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	p := testkit.ServeProgram(t, buildExtension(t), t.TempDir(), "BCRYPT_COST=4")
	register := func(email string) *testkit.Reply {
		return p.Post("/api/register", testkit.Body{"email": email, "password": testkit.Password, "password_confirmation": testkit.Password})
	}

	register("omar@example.net").Is(http.StatusForbidden, `{"message": "Please use another address."}`)
	token := testkit.Bearer(register("lina@example.org").Expect(http.StatusCreated).Text("token"))
	if got := p.Get("/api/hello", token).Body; got != "Hello, lina@example.org" {
		t.Errorf("the route answered %q", got)
	}
	p.Post("/api/logout", nil, token).Expect(http.StatusOK)
	p.Get("/api/hello", token).Refused(http.StatusUnauthorized, "unauthenticated")
}
