package table_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

func known(key string) bool {
	return slices.Contains([]string{"id", "name", "phonenumber", "email"}, key)
}

func open(t testing.TB, content string, opts table.Options) (*table.File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "export")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	opts.Known = known
	f, err := table.Open(path, opts)
	if err == nil {
		t.Cleanup(func() { f.Close() })
	}
	return f, err
}

// read gives each row as "line model key=text|key=text" or "line problem: …",
// and last any error as "error: …".
func read(t testing.TB, content string, opts table.Options) (rows []string) {
	t.Helper()
	f, err := open(t, content, opts)
	if err != nil {
		return []string{"error: " + err.Error()}
	}
	for row, err := range f.Rows() {
		var cells []string
		for _, c := range row.Cells {
			cells = append(cells, c.Key+"="+c.Text)
		}
		switch place := strings.TrimSpace(fmt.Sprint(row.Line, " ", row.Model)); {
		case err != nil:
			rows = append(rows, "error: "+err.Error())
		case row.Problem != nil:
			rows = append(rows, place+" problem: "+row.Problem.Error())
		default:
			rows = append(rows, place+" "+strings.Join(cells, "|"))
		}
	}
	return rows
}

// scenario is a file and what read gives for it. In want, "…" stands for any text.
type scenario struct {
	name, content string
	opts          table.Options
	want          []string
}

func run(t *testing.T, scenarios []scenario) {
	t.Helper()
	for _, s := range scenarios {
		if got := read(t, s.content, s.opts); !slices.EqualFunc(got, s.want, fits) {
			t.Errorf("%s:\n got %q\nwant %q", s.name, got, s.want)
		}
	}
}

func fits(got, want string) bool {
	pattern := "(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(want), "…", ".*") + "$"
	return regexp.MustCompile(pattern).MatchString(got)
}

func rows(all ...string) []string { return all }

func TestAFileThatIsNoTableIsNamed(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "empty", content: "\ufeff\n", want: rows("error: …is empty")},
		{name: "xlsx", content: "PK\x03\x04\x14\x00", want: rows("error: …spreadsheet (.xlsx…CSV UTF-8…")},
		{name: "xls", content: "\xd0\xcf\x11\xe0\xa1", want: rows("error: …spreadsheet (.xls)…")},
		{name: "colours", content: "\x1b[32mid,name", want: rows("error: …colour codes…")},
		{name: "gzip", content: "\x1f\x8b\x08", want: rows("error: …gzip…")},
		{name: "xml", content: `<?xml version="1.0"?>`, want: rows("error: …XML…")},
		{name: "mysqldump", content: "-- MySQL dump\n/*!40101 SET x=1 */;\nDROP TABLE IF EXISTS `users`;", want: rows("error: …SQL dump…")},
		{name: "pg_dump", content: "--\n\\restrict abc\n\nSET statement_timeout = 0;", want: rows("error: …SQL dump…")},
		{name: "inserts", content: "INSERT INTO users (id,name,email) VALUES", want: rows("error: …SQL dump…")},
	})
	if _, err := table.Open(t.TempDir(), table.Options{}); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder gave %v", err)
	}
}

// exports gives the same n rows in each format.
func exports(n int) map[string]string {
	var csv, lines strings.Builder
	csv.WriteString("id,name,Phone Number\n")
	for i := range n {
		fmt.Fprintf(&csv, "%d,سامر %[1]d,0944567890\n", i+2)
		fmt.Fprintf(&lines, `{"id":%d,"name":"سامر %[1]d","phoneNumber":"0944567890"}`+"\n", i+2)
	}
	return map[string]string{
		"csv":   csv.String(),
		"jsonl": "\n" + lines.String(),
		"json":  "[\n" + strings.ReplaceAll(lines.String(), "}\n{", "},\n{") + "]",
	}
}

func TestALargeFileStreamsTwiceWithItsLinesAndProgress(t *testing.T) {
	t.Parallel()
	const n = 40_000
	for format, content := range exports(n) {
		f, err := open(t, content, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, err := range f.Rows() {
			if done, total := f.Progress(); err != nil || done == 0 || done >= total {
				t.Errorf("%s: the first row took %d bytes of %d: %v", format, done, total, err)
			}
			break
		}
		count := 0
		for row, err := range f.Rows() {
			if count++; err != nil || row.Get("ID") != fmt.Sprint(row.Line) || row.Get("phone_number") != "0944567890" {
				t.Fatalf("%s: %+v, %v", format, row, err)
			}
		}
		if done, total := f.Progress(); count != n || done != total || total != int64(len(content)) {
			t.Errorf("%s: %d rows, and %d bytes of %d", format, count, done, total)
		}
	}
}

func BenchmarkRows(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		for format, content := range exports(n) {
			b.Run(fmt.Sprint(format, "/", n), func(b *testing.B) {
				f, err := open(b, content, table.Options{})
				if err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					for _, err := range f.Rows() {
						if err != nil {
							b.Fatal(err)
						}
					}
				}
			})
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, s := range slices.Concat(csvScenarios(), brokenCSVScenarios(), dumpScenarios(), jsonScenarios(), sqlScenarios(), encodingScenarios(f)) {
		if len(s.content) < 1000 {
			f.Add(s.content)
		}
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := open(t, content, table.Options{})
		if err != nil {
			return
		}
		line := 1
		for row, err := range file.Rows() {
			if err != nil {
				return
			}
			if row.Line < line || row.Problem != nil && row.Cells != nil {
				t.Fatalf("after line %d comes %+v", line, row)
			}
			line = row.Line
			for _, c := range row.Cells {
				if !utf8.ValidString(c.Text) {
					t.Fatalf("line %d has the cell %+q", line, c)
				}
			}
		}
	})
}
