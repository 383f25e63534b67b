package testkit

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// Root is the folder of the module.
func Root() string { return root }

// root is found from the folder that a test starts in, since -trimpath hides the source's own path.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}()

// built has a file for each test program, since those run in parallel.
var built = sync.OnceValues(func() (string, error) {
	path := filepath.Join(Root(), "bin", "test", strings.TrimSuffix(filepath.Base(os.Args[0]), ".test"), "miftah")
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, ".")
	build.Dir, build.Env = Root(), append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return path, nil
})

// Binary builds the real program, once.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := built()
	Must(t, err)
	return path
}

// Command prepares a run of a program on a data folder, in an empty folder and
// with no settings but the given "NAME=value" pairs, which get the MIFTAH_ prefix.
func Command(t testing.TB, program, dataDir string, settings []string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(program, append(args, "--dir", dataDir)...)
	cmd.Dir = t.TempDir()
	cmd.Env = slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, "MIFTAH_") })
	for _, pair := range settings {
		cmd.Env = append(cmd.Env, "MIFTAH_"+pair)
	}
	return cmd
}

// Process is a real program that is serving.
type Process struct {
	*Client
	*Console
	Cmd *exec.Cmd

	wait func() error
}

// Serve starts the real program on a free port, and kills it when the test ends.
func Serve(t testing.TB, dataDir string, settings ...string) *Process {
	t.Helper()
	return ServeProgram(t, Binary(t), dataDir, settings...)
}

// ServeProgram is Serve for another build.
func ServeProgram(t testing.TB, program, dataDir string, settings ...string) *Process {
	t.Helper()
	address := FreeAddress(t)
	return Start(t, Command(t, program, dataDir, settings, "serve", "--http", address), address)
}

// Start runs a prepared serve command and waits until it listens on the address.
func Start(t testing.TB, cmd *exec.Cmd, address string) *Process {
	t.Helper()
	p := &Process{Client: NewClient(t, "http://"+address), Console: newConsole(t), Cmd: cmd, wait: sync.OnceValue(cmd.Wait)}
	cmd.Stdout, cmd.Stderr = p.Console, p.Console
	Must(t, cmd.Start())
	t.Cleanup(p.Kill)
	p.Next("Server started at")
	return p
}

// Kill sends SIGKILL and waits for the end.
func (p *Process) Kill() {
	_ = p.Cmd.Process.Kill() // it may have ended already
	_ = p.Wait()
}

// Wait waits for the program to end, and gives its exit error.
func (p *Process) Wait() error { return p.wait() }

// FreeAddress is a loopback address on which nothing listens. Its port is below those that
// the system hands out, so no other test's listener or connection takes it meanwhile.
func FreeAddress(t testing.TB) string {
	t.Helper()
	const first, count = 10_000, 20_000
	for tries := 1; ; tries++ {
		listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", first+(portsFrom+portsTried.Add(1))%count))
		if err == nil || tries == 100 {
			Must(t, err)
			Must(t, listener.Close())
			return listener.Addr().String()
		}
	}
}

// Each test program walks the ports from a place of its own.
var (
	portsFrom  = int64(rand.Int32())
	portsTried atomic.Int64
)
