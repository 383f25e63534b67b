package e2e_test

import (
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func readDoc(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testkit.Root(), path))
	testkit.Must(t, err)
	return string(content)
}

// manualPages lists every page, by its path from the repository's root.
func manualPages(t *testing.T) []string {
	t.Helper()
	var pages []string
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/*/*.md"} {
		found, err := fs.Glob(os.DirFS(testkit.Root()), pattern)
		testkit.Must(t, err)
		pages = append(pages, found...)
	}
	return pages
}

func TestTheExampleSettingsStartAServer(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	address := testkit.FreeAddress(t)
	cmd := testkit.Command(t, testkit.Binary(t), t.TempDir(), nil, "serve", "--http", address)
	all := strings.ReplaceAll(readDoc(t, ".env.example"), "\n#MIFTAH_", "\nMIFTAH_")
	testkit.Must(t, os.WriteFile(filepath.Join(cmd.Dir, ".env"), []byte(all), 0o600))

	server := testkit.Start(t, cmd, address)
	server.Post("/api/v1/auth/login", nil).Refused(http.StatusNotFound, "not_found")
	if strings.Contains(server.Printed(), "Note:") {
		t.Errorf("it warns:\n%s", server.Printed())
	}
}

func TestTheManualsLinksAndTestNamesExist(t *testing.T) {
	t.Parallel()
	root := testkit.Root()
	var tests strings.Builder
	for _, pattern := range []string{"hooks", "internal/*", "internal/*/*", "internal/*/*/*", "migrations", "pb_public/*"} {
		files, err := filepath.Glob(filepath.Join(root, pattern, "*_test.go"))
		testkit.Must(t, err)
		for _, file := range files {
			tests.WriteString(readDoc(t, strings.TrimPrefix(file, root)))
		}
	}

	for _, page := range manualPages(t) {
		text := readDoc(t, page)
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(text, -1) {
			target := text
			if link[1] != "" {
				target = readDoc(t, filepath.Join(filepath.Dir(page), link[1]))
			}
			if link[2] != "" && !hasHeading(target, link[2]) {
				t.Errorf("%s: no heading for %s", page, link[0])
			}
		}
		for _, name := range regexp.MustCompile("`(Test[A-Z]\\w+)`").FindAllStringSubmatch(text, -1) {
			if !strings.Contains(tests.String(), "func "+name[1]+"(") {
				t.Errorf("%s: there is no %s", page, name[1])
			}
		}
	}
}

func hasHeading(page, anchor string) bool {
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		if strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}
