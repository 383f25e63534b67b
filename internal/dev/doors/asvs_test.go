package doors_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// That the named tests exist is checked with the manual's links.
func TestEachASVSRowHoldsWhenStrictAndNamesATest(t *testing.T) {
	t.Parallel()
	page, err := fs.ReadFile(os.DirFS(testkit.Root()), "docs/security.md")
	testkit.Must(t, err)
	rows := regexp.MustCompile(`(?m)^\| \d\.\d\.\d+ \|.*$`).FindAllString(string(page), -1)
	doors.Equal(t, "rows", len(rows), 60)
	for _, row := range rows {
		if cells := strings.Split(row, " | "); cells[4] == "Not met" || !strings.HasPrefix(cells[5], "`Test") {
			t.Error(row)
		}
	}
}

func TestTheAccountCoreUsesNoPredictableGenerator(t *testing.T) {
	t.Parallel()
	root, predictable, read := os.DirFS(testkit.Root()), regexp.MustCompile(`"math/rand|Pseudorandom`), 0
	for _, pattern := range []string{"internal/auth/*/*.go", "internal/storage/keys/*.go"} {
		files, err := fs.Glob(root, pattern)
		testkit.Must(t, err)
		for _, file := range files {
			source, err := fs.ReadFile(root, file)
			testkit.Must(t, err)
			if read++; predictable.Match(source) && !strings.HasSuffix(file, "_test.go") {
				t.Errorf("%s uses %s", file, predictable.Find(source))
			}
		}
	}
	doors.Equal(t, "the sources were found", read > 0, true)
}
