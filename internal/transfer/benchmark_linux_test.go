package transfer_test

import (
	"bufio"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

var (
	formatRows = flag.Int("rows", 1_000_000, "how many rows BenchmarkImportFormats imports")
	dryRun     = flag.Bool("dry-run", false, "the benchmarks read and check the rows, and write none")
)

// BenchmarkImport runs the real program on 100,000 and on 1,000,000 rows, each
// into an empty database. Run it with -benchtime 1x.
func BenchmarkImport(b *testing.B) {
	for _, shape := range []string{"syrian", "mobile"} {
		b.Run(shape, func(b *testing.B) {
			for b.Loop() {
				small, large := measureImport(b, shape, 100_000, "100k"), measureImport(b, shape, 1_000_000, "1M")
				b.ReportMetric(large.Seconds()/small.Seconds(), "cpu-1M/100k")
			}
		})
	}
}

// BenchmarkImportFormats runs it on the same million people in each format, after their plain CSV.
func BenchmarkImportFormats(b *testing.B) {
	var csv time.Duration
	for _, shape := range []string{"csv", "mysqldump", "pg_dump", "xlsx", "firebase.json", "firebase.csv", "supabase"} {
		b.Run(shape, func(b *testing.B) {
			for b.Loop() {
				took := measureImport(b, shape, *formatRows, "run")
				if shape == "csv" {
					csv = took
				} else if csv > 0 {
					b.ReportMetric(took.Seconds()/csv.Seconds(), "cpu-of-csv")
				}
			}
		})
	}
}

// measureImport gives the CPU time, which other work on the machine changes little.
func measureImport(b *testing.B, shape string, rows int, label string) time.Duration {
	args := []string{"import", "users", generate(b, shape, rows)}
	if strings.HasPrefix(shape, "firebase") {
		args = append(args, "--firebase-hash", save(b, firebaseConsole))
	}
	summary := fmt.Sprintf("Imported %d users.", rows)
	if *dryRun {
		args, summary = append(args, "--dry-run"), fmt.Sprintf("%d users would be imported.", rows)
	}
	cmd := testkit.Command(b, testkit.Binary(b), b.TempDir(), nil, args...)
	start := time.Now()
	out, err := cmd.CombinedOutput()
	took := time.Since(start)
	if err != nil || !strings.Contains(string(out), summary) {
		b.Fatalf("%v: %.500s", err, out)
	}
	b.ReportMetric(took.Seconds(), "s/"+label)
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	b.ReportMetric(cpu.Seconds(), "cpu-s/"+label)
	b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6, "MB/"+label)
	return cpu
}

// generate writes a users table.
func generate(t testing.TB, shape string, rows int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "users")
	file, err := os.Create(path)
	testkit.Must(t, err)
	out := bufio.NewWriter(file)
	if shape == "xlsx" {
		writeWorkbook(t, out, rows)
	} else {
		layoutOf(shape).write(out, rows)
	}
	testkit.Must(t, out.Flush())
	testkit.Must(t, file.Close())
	return path
}

func TestEveryFormatGivesTheSamePeople(t *testing.T) {
	t.Parallel()
	accounts := func(shape string) string {
		s := newSite(t)
		s.run("import", "users", generate(t, shape, 300)).says("Imported 300 users.").reports()
		all, err := store.All(s.Server, store.Column[string], "SELECT json_array(number, name, surname, phone, email, date_of_birth, password, created) FROM users ORDER BY 1")
		testkit.Must(t, err)
		return strings.Join(all, "\n")
	}
	want := accounts("csv")
	for _, shape := range []string{"mysqldump", "pg_dump", "xlsx"} {
		equal(t, accounts(shape), want)
	}
}
