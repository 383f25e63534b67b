package e2e_test

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// buildExtension builds testdata/extension as a module of its own. It starts
// from our go.mod and go.sum, so that it needs no network.
func buildExtension(t *testing.T) string {
	t.Helper()
	const module = "github.com/miftah-auth/miftah"
	dir := t.TempDir()
	for _, path := range []string{"testdata/extension/main.go", "../../../go.mod", "../../../go.sum"} {
		content, err := os.ReadFile(path)
		testkit.Must(t, err)
		testkit.Must(t, os.WriteFile(filepath.Join(dir, filepath.Base(path)), content, 0o600))
	}
	for _, args := range [][]string{
		{"mod", "edit", "-module", "example.com/shop", "-require", module + "@v0.0.0", "-replace", module + "=" + testkit.Root()},
		{"build", "-buildvcs=false", "-o", "shop", "."},
	} {
		cmd := exec.Command("go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "CGO_ENABLED=0", "GOPROXY=off", "GOWORK=off")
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
