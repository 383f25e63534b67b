package reference_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestGeneratedTypeScriptClientSignsUp(t *testing.T) {
	t.Parallel()
	modules, dir := testkit.NodeModules(t), t.TempDir()
	k := testkit.New(t, testkit.Env("TEST_NUMBERS="+examplePhone+"=123456"))

	testkit.Must(t, os.CopyFS(dir, os.DirFS("testdata")))
	testkit.Must(t, os.WriteFile(filepath.Join(dir, "package.json"), []byte(`{"type": "module"}`), 0o600))
	testkit.Must(t, os.Symlink(modules, filepath.Join(dir, "node_modules")))
	node := func(args ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), "node", args...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("node %s: %v\n%s", args[0], err, out)
		}
		return strings.TrimSpace(string(out))
	}

	node("node_modules/openapi-typescript/bin/cli.js", k.URL+"/openapi/mobile.json", "-o", "mobile.d.ts")
	node("node_modules/typescript/bin/tsc", "--strict", "--skipDefaultLibCheck", "--target", "es2022", "--module", "nodenext", "client.ts")
	got := node("--input-type=module", "-e", fmt.Sprintf(
		`import { signUp } from "./client.js"; console.log(JSON.stringify(await signUp(%q, "0944765432", "123456")))`, k.URL))

	if want := `{"status":"success","faulty":["code"],"full_name":"لينا حداد","is_active":true}`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
