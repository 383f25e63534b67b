package pages

import (
	"io/fs"
	"net/http"
	"net/url"

	"github.com/pocketbase/pocketbase/core"

	public "github.com/miftah-auth/miftah/pb_public"
)

// embedded serves the pages that are in the binary.
func embedded(settings *file) (site, error) {
	files := map[string]*file{settingsPath: settings}
	err := fs.WalkDir(public.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(public.Files, name)
		files[name] = newFile(name, content)
		return err
	})
	files[""], files[deletionPath] = files[indexFile], files[indexFile]

	return func(e *core.RequestEvent, path string) error {
		if path == deletionPath+"/" {
			return dropSlash(e)
		}
		found := files[path]
		if found == nil {
			return fs.ErrNotExist
		}
		found.serve(e)
		return nil
	}, err
}

// dropSlash leads from /delete-account/, under which the page's relative addresses would break.
func dropSlash(e *core.RequestEvent) error {
	to := url.URL{Path: "../" + deletionPath, RawQuery: e.Request.URL.RawQuery}
	return e.Redirect(http.StatusFound, to.String())
}
