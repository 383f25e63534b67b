package clusterdrill_test

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

var full = flag.Bool("full", false, "break every machine, and for longer")

const row = "%-46s %9v %9v %7v %6v %7v %5v\n"

type drill struct {
	t        *testing.T
	machines []*machine
	primary  *machine
	resident testkit.Header // signed in since before there was a cluster
	outage   time.Duration
}

// harm is what a step may cost, since LiteFS replicates asynchronously.
type harm int

const (
	harmless     harm = iota
	staleAnswers      // while the primary is away, from a replica that had fallen behind
	lostWrites        // a replica that had fallen behind takes over
)

func TestCluster(t *testing.T) {
	testkit.SkipIfShort(t)
	if os.Getenv("LITEFS") == "" {
		t.Skip("make cluster-drill installs LiteFS and runs this")
	}
	fuse, err := os.OpenFile("/dev/fuse", os.O_RDWR, 0)
	if err != nil {
		t.Skipf("LiteFS needs FUSE: %v", err)
	}
	testkit.Must(t, fuse.Close())

	a, b, c := newMachine(t, "a"), newMachine(t, "b"), newMachine(t, "c")
	d := &drill{t: t, machines: []*machine{a, b, c}, primary: a, outage: 2 * time.Second}
	victims := []*machine{c, a}
	if *full {
		d.outage, victims = 4*time.Second, []*machine{b, c, a}
	}
	d.moveIn()

	fmt.Printf(row, "", "Read gap", "Write gap", "Logout", "Stale", "Writes", "Lost")
	d.step("Nothing breaks", harmless, nil, func() { time.Sleep(d.outage) })
	for _, m := range victims {
		d.killAndFreeze(m)
	}
	if *full {
		d.step("LiteFS alone is killed on replica b", harmless, nil, func() {
			b.unmount(syscall.SIGKILL)
			time.Sleep(d.outage)
			b.mount(a)
		})
		d.step("Each is restarted, as for an upgrade", staleAnswers, d.machines, d.restartEach)
	}
	d.step("Primary a is lost, and a replica promoted", lostWrites, a.alone(), func() { d.promote(func() {}) })
	if *full {
		d.step("The same, with both replicas cut off first", lostWrites, d.primary.alone(), func() { d.promote(d.cutOffReplicas) })
		d.step("The primary is away for over MIFTAH_MAX_LAG", staleAnswers, d.primary.alone(), d.outlastMaxLag)
	}
	fmt.Println("Gaps are the longest waits: for a token check on a machine that is up, and for a write on any.\n" +
		"Logout is how long a token still worked after its logout's reply. Stale counts the answers that lacked an\n" +
		"acknowledged write, and Lost the acknowledged sign-ups and logouts that were gone afterwards.")

	d.runCommands()
	d.backUpAndRestore()
	for _, m := range d.machines {
		if verdict := m.column("PRAGMA integrity_check"); !verdict["ok"] {
			t.Errorf("%s's copy is damaged: %v", m.name, verdict)
		}
	}
}

func (m *machine) alone() []*machine { return []*machine{m} }

func (d *drill) replicas() []*machine {
	return slices.DeleteFunc(slices.Clone(d.machines), func(m *machine) bool { return m == d.primary })
}

func (d *drill) roleOf(m *machine) string {
	if m == d.primary {
		return "primary"
	}
	return "replica"
}

func (d *drill) settle() {
	d.t.Helper()
	for _, m := range d.machines {
		testkit.Await(d.t, m.name+" to be in step as the "+d.roleOf(m), func() bool { return m.inStepAs(d.roleOf(m)) })
	}
}

// step does something under load, waits for the cluster to mend, and prints what it cost.
func (d *drill) step(name string, allowed harm, victims []*machine, do func()) {
	d.t.Helper()
	l := startLoad(d.t, d.machines, d.resident)
	lives := func() (n int) {
		l.locked(func() { n = len(l.loggedOut) })
		return n
	}
	testkit.Await(d.t, "the load to begin", func() bool { return lives() >= 3 })
	do()
	d.settle()
	before := lives()
	testkit.Await(d.t, "the load to go on", func() bool { return lives() >= before+6 })
	l.stop()
	testkit.Await(d.t, "the copies to be equal", func() bool {
		return !slices.ContainsFunc(d.replicas(), func(m *machine) bool { return m.position() != d.primary.position() })
	})

	readGap, lost := "-", l.lost()
	var longest time.Duration
	for m, g := range l.reads {
		if !slices.Contains(victims, m) && g.longest > longest {
			longest, readGap = g.longest, milliseconds(g.longest)
		}
	}
	fmt.Printf(row, name, readGap, milliseconds(l.writes.longest), milliseconds(l.bite), len(l.stale), l.acked, lost)

	if len(l.stale) > 0 && allowed < staleAnswers {
		d.t.Errorf("%s: stale answers:\n%s", name, strings.Join(l.stale[:min(len(l.stale), 5)], "\n"))
	}
	if lost > 0 && allowed < lostWrites {
		d.t.Errorf("%s: %d acknowledged writes were lost", name, lost)
	}
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%d ms", d.Milliseconds()) }

func (d *drill) killAndFreeze(m *machine) {
	allowed, who := harmless, "Replica "+m.name
	if m == d.primary {
		allowed, who = staleAnswers, "Primary "+m.name
	}
	d.step(fmt.Sprintf("%s is killed, and back after %v", who, d.outage), allowed, m.alone(), func() {
		m.kill()
		time.Sleep(d.outage)
		d.othersStillCheck(m)
		m.start(d.primary)
	})
	d.step(fmt.Sprintf("%s is frozen for %v", who, d.outage), allowed, m.alone(), func() {
		m.broken.Store(true)
		m.signal(syscall.SIGSTOP)
		time.Sleep(d.outage)
		d.othersStillCheck(m)
		m.broken.Store(false)
		m.signal(syscall.SIGCONT)
	})
}

func (d *drill) othersStillCheck(down *machine) {
	d.t.Helper()
	for _, m := range d.machines {
		if m != down {
			m.Get("/api/profile", d.resident).Expect(http.StatusOK)
		}
	}
}

func (d *drill) outlastMaxLag() {
	d.primary.kill()
	time.Sleep(maxLag + time.Second)
	for _, m := range d.replicas() {
		m.Get("/api/profile", d.resident).Refused(http.StatusServiceUnavailable, "storage_unavailable")
		m.Get("/api/health").Expect(http.StatusServiceUnavailable)
	}
	d.primary.start(d.primary)
}

// cutOffReplicas leaves the primary to acknowledge writes that only it has.
func (d *drill) cutOffReplicas() {
	for _, m := range d.replicas() {
		m.unmount(syscall.SIGKILL)
	}
	time.Sleep(2 * time.Second)
	d.primary.kill()
	for _, m := range d.replicas() {
		m.mount(d.primary)
	}
}
