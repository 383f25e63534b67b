package main

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	sourceDir = "../../../pb_public"
	bundleDir = "../../web/pages/bundle"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stale names the files in which a bundle on disk differs from that of a source folder.
func stale(t *testing.T, source, bundle string) (names []string) {
	t.Helper()
	want, err := build(source)
	must(t, err)
	must(t, fs.WalkDir(os.DirFS(bundle), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		got, err := os.ReadFile(filepath.Join(bundle, name))
		if !bytes.Equal(got, want[name]) {
			names = append(names, name)
		}
		delete(want, name)
		return err
	}))
	for missing := range want {
		names = append(names, missing)
	}
	return names
}

func TestTheCommittedBundleIsThatOfTheSource(t *testing.T) {
	t.Parallel()
	if names := stale(t, sourceDir, bundleDir); len(names) > 0 {
		t.Errorf("%v are stale: run go generate ./internal/web/pages", names)
	}
}

func TestAnEditRenamesTheFileThatHoldsIt(t *testing.T) {
	t.Parallel()
	source, bundle := t.TempDir(), t.TempDir()
	must(t, os.CopyFS(source, os.DirFS(sourceDir)))
	generate := func() {
		files, err := build(source)
		must(t, err)
		must(t, replace(bundle, files))
	}
	generate()

	must(t, os.WriteFile(filepath.Join(source, "assets/css/lists.css"), []byte(".row { color: teal }"), 0o600))
	names := strings.Join(stale(t, source, bundle), " ")
	if strings.Count(names, "assets/style-") != 2 || !strings.Contains(names, index) || strings.Contains(names, ".js") {
		t.Errorf("want the old and the new style sheet and the page, got %s", names)
	}
	generate()
	if names := stale(t, source, bundle); len(names) > 0 {
		t.Errorf("%v are still stale", names)
	}

	must(t, os.WriteFile(filepath.Join(source, "assets/js/photo.js"), nil, 0o600))
	if _, err := build(source); err == nil || !strings.Contains(err.Error(), "shrink") {
		t.Errorf("a missing export gives %v", err)
	}
}
