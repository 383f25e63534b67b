//go:build unix

package e2e_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTheReadmesCurlLinesSignANewcomerInAndOut(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	followReadme(t, testkit.Serve(t, t.TempDir()))
}

// followReadme runs the README's shell blocks as they stand, but for the port.
func followReadme(t *testing.T, server *testkit.Process) {
	t.Helper()
	if _, err := exec.LookPath("curl"); err != nil {
		testkit.Missing(t, "curl")
	}
	readme, err := os.ReadFile(filepath.Join(testkit.Root(), "README.md"))
	testkit.Must(t, err)
	var script string
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		if strings.Contains(block[1], "curl") {
			script += strings.ReplaceAll(block[1], "http://127.0.0.1:8090", server.URL)
		}
	}

	var output bytes.Buffer
	shell := exec.Command("sh", "-e", "-c", script)
	shell.Env, shell.Stdout, shell.Stderr = append(os.Environ(), "no_proxy=127.0.0.1"), &output, &output
	keyboard, err := shell.StdinPipe()
	testkit.Must(t, err)
	testkit.Must(t, shell.Start())
	_, err = fmt.Fprintln(keyboard, server.Code("+963944567890"))
	testkit.Must(t, err)
	testkit.Must(t, shell.Wait())

	want := regexp.MustCompile(`^\{"data":null,"message":"Account created successfully, code was sent","status":"success"\}
Code: \{"data":\{"id":.*"phone":"944567890".*"is_active":true.*\},"message":"","status":"success"\}
\{"data":null,"message":"Logged out successfully","status":"success"\}
\{"data":null,"message":"Unauthenticated.","status":"fail"\} 401
$`)
	if !want.Match(output.Bytes()) {
		t.Fatalf("the README's lines printed:\n%s", &output)
	}
}
