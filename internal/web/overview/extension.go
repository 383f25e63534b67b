package overview

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
)

//go:embed loader static
var files embed.FS

// extend gives the dashboard a loader that never changes, since browsers are told to keep
// extensions for two weeks. The page's own files are checked at each visit.
func extend(e *core.ServeEvent) error {
	loader, err := fs.Sub(files, "loader")
	if err != nil {
		return err
	}
	e.UIExtensions = append(e.UIExtensions, core.UIExtension{Name: "miftah", FS: loader})

	e.Router.GET("/_/overview/{file}", func(e *core.RequestEvent) error {
		name := "static/" + e.Request.PathValue("file")
		content, err := files.ReadFile(name)
		if err != nil {
			return e.NotFoundError("", nil)
		}
		e.Response.Header().Set("Cache-Control", "no-cache")
		e.Response.Header().Set("ETag", fmt.Sprintf(`W/"%.12x"`, sha256.Sum256(content)))
		return e.FileFS(files, name)
	}).Bind(apis.SkipSuccessActivityLog(), apis.Gzip())
	return nil
}
