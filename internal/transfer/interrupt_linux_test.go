package transfer_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTheSameCommandFinishesAnInterruptedImportBesideAServer(t *testing.T) {
	t.Parallel()
	testkit.SkipIfShort(t)
	const rows = 50_000
	s, file := newSite(t), generate(t, "syrian", rows)
	imported := func() int { return s.Count("_imported_users") }

	for i, signal := range []os.Signal{os.Interrupt, os.Kill} {
		var out strings.Builder
		cmd := testkit.Command(t, testkit.Binary(t), s.Server.DataDir(), nil, "import", "users", file)
		cmd.Stdout, cmd.Stderr = &out, &out
		before := imported()
		testkit.Must(t, cmd.Start())
		ended := make(chan error, 1)
		go func() { ended <- cmd.Wait() }()

		for poll := time.Tick(25 * time.Millisecond); imported() == before; {
			select {
			case err := <-ended:
				t.Fatalf("it ended without writing: %v: %s", err, &out)
			case <-poll:
			}
		}
		testkit.Must(t, cmd.Process.Signal(signal))
		equal(t, s.register(fmt.Sprintf("during%d@example.org", i)), fmt.Sprint(rows+1+i))
		err := <-ended
		if err == nil || imported() == rows || signal == os.Interrupt && !strings.Contains(out.String(), "the same command finishes the job") {
			t.Fatalf("after %v: %v, with %d rows: %s", signal, err, imported(), &out)
		}
	}

	want := fmt.Sprintf("Imported %d users.", rows-imported())
	out, err := testkit.Command(t, testkit.Binary(t), s.Server.DataDir(), nil, "import", "users", file).CombinedOutput()
	outcome{t: t, out: string(out), err: err}.says(want)
	s.expect(rows+2, "users")
}
