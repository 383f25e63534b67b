package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

const (
	outDir = "assets"

	index      = "index.html"
	icon       = "assets/icon.svg"
	firstCode  = "assets/js/main.js"
	laterCode  = "assets/js/later.js"
	sourceList = "sources.sha256"
)

// build gives the bundle of a folder, by file name.
func build(dir string) (map[string][]byte, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	source, err := os.ReadFile(filepath.Join(dir, index))
	if err != nil {
		return nil, err
	}
	page := string(source)

	var sheets []string
	var imports strings.Builder
	for _, link := range regexp.MustCompile(`<link rel="stylesheet" href="([^"]+)">`).FindAllStringSubmatch(page, -1) {
		sheets = append(sheets, link[1])
		fmt.Fprintf(&imports, "@import %q;\n", "./"+link[1])
	}
	if len(sheets) == 0 {
		return nil, fmt.Errorf("%s links no style sheet", index)
	}

	b := bundler{dir: dir, files: map[string][]byte{}, outputOf: map[string]string{}}
	for _, options := range []api.BuildOptions{
		{EntryPoints: []string{icon}, EntryNames: "icon-[hash]", Loader: map[string]api.Loader{".svg": api.LoaderCopy}},
		{Stdin: &api.StdinOptions{Contents: imports.String(), ResolveDir: dir, Loader: api.LoaderCSS}, EntryNames: "style-[hash]"},
		{EntryPoints: []string{firstCode}, ChunkNames: "[name]-[hash]", Splitting: true, Format: api.FormatESModule, Plugins: []api.Plugin{settingsFromPage()}},
	} {
		if err := b.run(options); err != nil {
			return nil, err
		}
	}

	// The server fills the settings in, and load.js fetches the later file ahead of time.
	script := `<script type="module" src="%s"></script>`
	changes := [][2]string{
		{`"` + icon + `"`, `"` + b.outputOf[icon] + `"`},
		{`"` + sheets[0] + `"`, `"` + b.outputOf[sheets[0]] + `"`},
		{fmt.Sprintf(script, firstCode), `<meta name="miftah-settings" content="">` +
			fmt.Sprintf(`<meta name="miftah-later" content="%s">`+script, b.outputOf[laterCode], b.outputOf[firstCode])},
	}
	for _, sheet := range sheets[1:] {
		changes = append(changes, [2]string{`  <link rel="stylesheet" href="` + sheet + "\">\n", ""})
	}
	for _, change := range changes {
		if !strings.Contains(page, change[0]) {
			return nil, fmt.Errorf("%s lacks %q", index, change[0])
		}
		page = strings.Replace(page, change[0], change[1], 1)
	}
	b.files[index] = []byte(page)

	b.files[sourceList], err = checksums(dir, append(slices.Sorted(maps.Keys(b.outputOf)), index))
	return b.files, err
}

// checksums lists files as sha256sum does. By it the server knows a folder that the bundle stands for.
func checksums(dir string, names []string) (list []byte, err error) {
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		list = fmt.Appendf(list, "%x  %s\n", sha256.Sum256(content), name)
	}
	return list, nil
}
