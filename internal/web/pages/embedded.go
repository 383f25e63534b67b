package pages

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"net/url"
	"strings"

	"github.com/pocketbase/pocketbase/core"
)

//go:generate go run ../../dev/bundle ../../../pb_public bundle
var (
	//go:embed bundle/index.html
	bundledIndex []byte

	//go:embed bundle/assets
	bundledAssets embed.FS

	//go:embed bundle/sources.sha256
	bundledSources string
)

// settingsSlot is where the bundled page takes its settings.
const settingsSlot = `<meta name="miftah-settings" content="`

// embedded is the pages that are in the binary.
type embedded struct {
	index  *file
	assets map[string]*file
	prefix string
}

func newEmbedded(settings []byte, prefix string) (embedded, error) {
	page := bytes.Replace(bundledIndex, []byte(settingsSlot), []byte(settingsSlot+html.EscapeString(string(settings))), 1)
	site := embedded{newFile(indexFile, page), map[string]*file{settingsPath: settingsModule(settings)}, prefix}

	entries, err := bundledAssets.ReadDir("bundle/assets")
	for _, entry := range entries {
		name := "assets/" + entry.Name()
		content, err := bundledAssets.ReadFile("bundle/" + name)
		if err != nil {
			return site, err
		}
		site.assets[name] = newFile(name, content)
		site.assets[name].fingerprinted = true
	}
	return site, err
}

func (s embedded) serve(e *core.RequestEvent, path string) error {
	switch {
	case path == "", path == indexFile, path == deletionPath:
		s.index.serve(e)
	case path == deletionPath+"/":
		return dropSlash(e)
	case path == changePasswordPath:
		return e.Redirect(http.StatusFound, s.prefix+"/#password")
	case s.assets[path] != nil:
		s.assets[path].serve(e)
	default:
		return fs.ErrNotExist
	}
	return nil
}

// bundledFrom reports whether a folder holds just the source of the bundle.
func bundledFrom(folder fs.FS) bool {
	for line := range strings.Lines(bundledSources) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		content, err := fs.ReadFile(folder, name)
		if err != nil || fmt.Sprintf("%x", sha256.Sum256(content)) != sum {
			return false
		}
	}
	return true
}

// dropSlash leads from /delete-account/, under which the page's relative addresses would break.
func dropSlash(e *core.RequestEvent) error {
	to := url.URL{Path: "../" + deletionPath, RawQuery: e.Request.URL.RawQuery}
	return e.Redirect(http.StatusFound, to.String())
}
