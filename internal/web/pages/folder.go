package pages

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/pocketbase/pocketbase/core"
)

// folder serves an operator's pages from disk. In a checkout they are our own source.
type folder struct {
	files fs.FS
	ours  embedded
}

func (f folder) serve(e *core.RequestEvent, name string) error {
	if name == "" || strings.HasSuffix(name, "/") {
		name += indexFile
	}
	if !fs.ValidPath(name) || private(name) {
		return fs.ErrNotExist
	}

	switch {
	case f.has(name):
		return f.send(e, name)
	case f.has(name + "/" + indexFile):
		to := url.URL{Path: "./" + path.Base(name) + "/", RawQuery: e.Request.URL.RawQuery}
		return e.Redirect(http.StatusFound, to.String())
	case f.has(name + ".html"):
		return f.send(e, name+".html")

	// A copy of our pages needs the rest.
	case f.ours.assets[name] != nil, name == changePasswordPath && f.has("assets/js/screens/password.js"):
		return f.ours.serve(e, name)
	case name == deletionPath:
		return f.send(e, indexFile)
	case name == deletionPath+"/"+indexFile:
		return dropSlash(e)
	}
	return fs.ErrNotExist
}

func (f folder) has(name string) bool {
	info, err := fs.Stat(f.files, name)
	return err == nil && info.Mode().IsRegular()
}

func (f folder) send(e *core.RequestEvent, name string) error {
	if name == indexFile && !f.has(settingsPath) && bundledFrom(f.files) { // the same pages, in fewer requests
		return f.ours.serve(e, name)
	}
	if isHTML(name) { // it may ask for the policy
		content, err := fs.ReadFile(f.files, name)
		if err == nil {
			newFile(name, content).serve(e)
		}
		return err
	}
	info, err := fs.Stat(f.files, name)
	if err != nil {
		return err
	}
	describe(e.Response.Header(), name, fmt.Sprintf("%x-%x", info.ModTime().UnixNano(), info.Size()))
	return e.FileFS(f.files, name)
}

// private reports Go source and hidden files, in any spelling that macOS or Windows would open.
func private(name string) bool {
	for part := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(part, ".") && part != ".well-known" {
			return true
		}
	}
	return strings.EqualFold(path.Ext(strings.TrimRight(name, ". ")), ".go")
}
