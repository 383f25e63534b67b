package clusterdrill_test

import (
	"database/sql"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const maxLag = 6 * time.Second

func settings() []string {
	return []string{"SECRET=one-secret-for-every-node", "BCRYPT_COST=4", "RATE_LIMITS=off"}
}

// machine is a node and its LiteFS.
type machine struct {
	*testkit.Client
	t                   *testing.T
	name, dir           string
	address, replicates string
	litefs              *exec.Cmd
	miftah              *testkit.Process
	earlier             string // what its past processes printed

	broken atomic.Bool // the drill's own doing, so nothing is expected of it
}

func newMachine(t *testing.T, name string) *machine {
	m := &machine{t: t, name: name, dir: t.TempDir(), address: testkit.FreeAddress(t), replicates: testkit.FreeAddress(t)}
	m.Client = testkit.NewClient(t, "http://"+m.address)
	m.HTTP.Timeout = 15 * time.Second
	t.Cleanup(func() {
		m.kill()
		m.clearMount()
		if t.Failed() && m.miftah != nil {
			log, _ := os.ReadFile(m.path("litefs.log"))
			t.Logf("%s printed:\n%s\nand its LiteFS:\n%s", name, m.earlier+m.miftah.Printed(), log[max(len(log)-2000, 0):])
		}
	})
	return m
}

func (m *machine) path(names ...string) string {
	return filepath.Join(append([]string{m.dir}, names...)...)
}

// mount starts LiteFS with the manual's file, on loopback.
func (m *machine) mount(primary *machine) {
	m.t.Helper()
	testkit.Must(m.t, os.WriteFile(m.path("litefs.yml"), fmt.Appendf(nil, `
fuse: {dir: %q}
data: {dir: %q}
http: {addr: %q}
lease: {type: static, hostname: %q, advertise-url: "http://%s", candidate: %t}
`, m.path("mount"), m.path("litefs"), m.replicates, primary.address, primary.replicates, m == primary), 0o600))

	log, err := os.OpenFile(m.path("litefs.log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	testkit.Must(m.t, err)
	defer log.Close()
	m.clearMount()
	m.litefs = exec.Command(os.Getenv("LITEFS"), "mount", "-config", m.path("litefs.yml"))
	m.litefs.Stdout, m.litefs.Stderr, m.litefs.SysProcAttr = log, log, endsWithDrill()
	testkit.Must(m.t, m.litefs.Start())
	testkit.Await(m.t, m.name+"'s mount", func() bool {
		_, err := os.Stat(m.path("mount", ".lag"))
		return err == nil
	})
}

func (m *machine) clearMount() {
	_ = exec.Command("fusermount3", "-uz", m.path("mount")).Run() // it may not be mounted
}

func (m *machine) unmount(signal syscall.Signal) {
	if m.litefs != nil {
		process := m.litefs.Process
		_ = process.Signal(signal) // it may have ended already

		// One that has not reached its primary since it started ignores SIGTERM.
		defer time.AfterFunc(2*time.Second, func() { _ = process.Kill() }).Stop()
		_ = m.litefs.Wait()
		m.litefs = nil
	}
}

// load imports a database, as the manual does for a move and a restore.
func (m *machine) load(database string) {
	m.t.Helper()
	testkit.Await(m.t, "the import", func() bool { // LiteFS listens a moment after it mounts
		return exec.Command(os.Getenv("LITEFS"), "import", "-url", "http://"+m.replicates, "-name", "data.db", database).Run() == nil
	})
}

func (m *machine) command(args ...string) *exec.Cmd {
	own := []string{"LITEFS_DIR=" + m.path("mount"), "PRIMARY_URL=http://{primary}", "MAX_LAG=" + maxLag.String()}
	cmd := testkit.Command(m.t, testkit.Binary(m.t), m.path("pb_data"), append(settings(), own...), args...)
	cmd.SysProcAttr = endsWithDrill()
	return cmd
}

// endsWithDrill leaves no frozen program behind a drill that is interrupted.
func endsWithDrill() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

func (m *machine) serve() {
	m.t.Helper()
	if m.miftah != nil {
		m.earlier += m.miftah.Printed()
	}
	m.miftah = testkit.Start(m.t, m.command("serve", "--http", m.address), m.address)
}

func (m *machine) stop() {
	m.t.Helper()
	testkit.Must(m.t, m.miftah.Cmd.Process.Signal(syscall.SIGTERM))
	testkit.Must(m.t, m.miftah.Wait())
}

// signal reaches both programs at once. A node may be stuck in a call to its LiteFS, so it waits for neither.
func (m *machine) signal(signal syscall.Signal) {
	if m.miftah != nil {
		_ = m.miftah.Cmd.Process.Signal(signal) // it may have ended already
	}
	if m.litefs != nil {
		_ = m.litefs.Process.Signal(signal)
	}
}

func (m *machine) kill() {
	m.broken.Store(true)
	m.signal(syscall.SIGKILL)
	m.unmount(syscall.SIGKILL)
	if m.miftah != nil {
		m.miftah.Kill()
	}
}

func (m *machine) start(primary *machine) {
	m.t.Helper()
	m.mount(primary)
	m.serve()
	m.broken.Store(false)
}

// position has a fixed width, so the text of two compares as they do.
func (m *machine) position() string {
	content, _ := os.ReadFile(m.path("mount", "data.db-pos"))
	return string(content)
}

func (m *machine) inStepAs(role string) bool {
	reply, err := m.Try(http.MethodGet, "/api/health", nil)
	return err == nil && reply.Value("data.role") == role && reply.Value("data.in_step") == true
}

// column reads the node's own copy.
func (m *machine) column(query string) map[string]bool {
	m.t.Helper()
	db, err := sql.Open("sqlite", "file:"+m.path("mount", "data.db")+"?mode=ro&_pragma=busy_timeout(10000)")
	testkit.Must(m.t, err)
	defer db.Close()
	rows, err := db.Query(query)
	testkit.Must(m.t, err)
	defer rows.Close()
	values := map[string]bool{}
	for rows.Next() {
		var value string
		testkit.Must(m.t, rows.Scan(&value))
		values[value] = true
	}
	testkit.Must(m.t, rows.Err())
	return values
}
