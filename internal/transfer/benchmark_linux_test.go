package transfer_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// BenchmarkImport runs the real program on 100,000 and on 1,000,000 rows, each
// into an empty database. Run it with -benchtime 1x.
func BenchmarkImport(b *testing.B) {
	for _, shape := range []string{"syrian", "mobile"} {
		b.Run(shape, func(b *testing.B) {
			for b.Loop() {
				small, large := measureImport(b, shape, 100_000, "100k"), measureImport(b, shape, 1_000_000, "1M")
				b.ReportMetric(large.Seconds()/small.Seconds(), "1M/100k")
			}
		})
	}
}

func measureImport(b *testing.B, shape string, rows int, label string) time.Duration {
	cmd := testkit.Command(b, testkit.Binary(b), b.TempDir(), nil, "import", "users", generate(b, shape, rows))
	start := time.Now()
	out, err := cmd.CombinedOutput()
	took := time.Since(start)
	if err != nil || !strings.HasPrefix(string(out), fmt.Sprintf("Imported %d users.", rows)) {
		b.Fatalf("%v: %.500s", err, out)
	}
	b.ReportMetric(took.Seconds(), "s/"+label)
	b.ReportMetric((cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), "cpu-s/"+label)
	b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6, "MB/"+label)
	return took
}

// generate writes a users table whose names, phones, emails and UUIDs are in no
// order, as in a real one. That is the costly case for the indexes.
func generate(t testing.TB, shape string, rows int) string {
	t.Helper()
	const (
		hash    = "$2y$04$0BlMu9fdOCtZ/6KAkNwRgO99uVqfN3Q4KtDHXB0Qnetysw7P7nwyG"
		created = "2024-03-10 11:43:23"
	)
	path := filepath.Join(t.TempDir(), "users.csv")
	file, err := os.Create(path)
	testkit.Must(t, err)
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))

	letters := []rune("ابتجحدرزسشصعفقكلمنهوي")
	name := func() string {
		word := make([]rune, 5)
		for i := range word {
			word[i] = letters[random.IntN(len(letters))]
		}
		return string(word)
	}
	if shape == "mobile" {
		fmt.Fprintln(out, "id,uuid,full_name,email,phone_code,phone,password,locale,is_active,is_banned,user_type,deleted_at,created_at")
	} else {
		fmt.Fprintln(out, "id,name,surname,phone,email,date_of_birth,gender,password,email_verified_at,created_at,updated_at")
	}
	for id := 1; id <= rows; id++ {
		phone := 930_000_000 + id*7_654_321%60_000_001
		email := fmt.Sprintf("%06x.%d@example.com", random.IntN(1<<24), id)
		if shape == "mobile" {
			uuid := fmt.Sprintf("%08x-0000-4000-8000-%012x", random.Uint32(), id)
			fmt.Fprintf(out, "%d,%s,%s %s,%s,963,%d,%s,ar,1,0,client,NULL,%s\n", id, uuid, name(), name(), email, phone, hash, created)
		} else {
			fmt.Fprintf(out, "%d,%s,%s,0%d,%s,1990-01-15,female,%s,NULL,%s,%[7]s\n", id, name(), name(), phone, email, hash, created)
		}
	}
	testkit.Must(t, out.Flush())
	testkit.Must(t, file.Close())
	return path
}
