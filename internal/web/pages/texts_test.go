package pages_test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

var sentenceLine = regexp.MustCompile(`(?m)^  (\w+): "(.*)",$`)

func source() fs.FS { return os.DirFS(filepath.Join(testkit.Root(), "pb_public")) }

func sentences(t testing.TB, lang string) map[string]string {
	t.Helper()
	text, err := fs.ReadFile(source(), "assets/js/texts/"+lang+".js")
	testkit.Must(t, err)
	all := map[string]string{}
	for _, line := range sentenceLine.FindAllStringSubmatch(string(text), -1) {
		if all[line[1]] != "" {
			t.Errorf("%s has %s twice", lang, line[1])
		}
		all[line[1]] = line[2]
	}
	return all
}

func TestBothLanguagesHaveEverySentence(t *testing.T) {
	t.Parallel()
	ar, en := sentences(t, "ar"), sentences(t, "en")
	ids := slices.Concat(slices.Collect(maps.Keys(ar)), slices.Collect(maps.Keys(en)))
	testkit.Must(t, fs.WalkDir(source(), "assets/js", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		code, err := fs.ReadFile(source(), name)
		for _, use := range regexp.MustCompile(`\b(?:t|parts)\((?:[^"()]*\? )?"(\w+)"(?: : "(\w+)")?`).FindAllStringSubmatch(string(code), -1) {
			ids = append(ids, strings.Fields(use[1]+" "+use[2])...)
		}
		return err
	}))

	arabic, placeholder := regexp.MustCompile(`[ء-ي]`), regexp.MustCompile(`\{\w+\}`)
	placeholders := func(text string) []string { return slices.Sorted(slices.Values(placeholder.FindAllString(text, -1))) }
	for _, id := range ids {
		untranslated := id != "otherLanguage" && (!arabic.MatchString(ar[id]) || arabic.MatchString(en[id]))
		if ar[id] == "" || en[id] == "" || untranslated || !slices.Equal(placeholders(ar[id]), placeholders(en[id])) {
			t.Errorf("%s is missing, untranslated or has other placeholders: %q, %q", id, en[id], ar[id])
		}
	}
}
