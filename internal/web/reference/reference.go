// Package reference serves an OpenAPI document for each API that is on, and a
// page on which to read and try them.
package reference

import (
	"bytes"
	"cmp"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"sync"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"
	swaggerui "github.com/swaggest/swgui/v5/static"

	"github.com/miftah-auth/miftah/internal/config"
	files "github.com/miftah-auth/miftah/pb_public/reference"
)

// Swagger UI's icons are data: URLs in its stylesheet.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// Mount adds /docs/, and /openapi/NAME.json for each name that it [Describes].
func Mount(r *router.Router[*core.RequestEvent], names []string, cfg *config.Config, version string) error {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !Describes(name) })
	page, err := template.ParseFS(files.Files, "page/index.html")
	if err != nil {
		return err
	}

	documents := shelf{}
	for _, name := range names {
		documents[name+".json"] = sync.OnceValues(func() (*file, error) { return newFile(document(name, cfg, version)) })
	}
	assets := shelf{}
	for _, name := range []string{"reference.css", "reference.js"} {
		assets[name] = sync.OnceValues(func() (*file, error) { return newFile(files.Files.ReadFile("page/" + name)) })
	}
	for _, name := range []string{"swagger-ui.css", "swagger-ui-bundle.js"} {
		assets[name] = sync.OnceValues(func() (*file, error) { return newZippedFile(swaggerui.FS.ReadFile(name + ".gz")) })
	}

	quiet := r.Group("").Bind(apis.SkipSuccessActivityLog())
	quiet.GET("/openapi/{file}", func(e *core.RequestEvent) error {
		e.Response.Header().Set("Access-Control-Allow-Origin", "*")
		return documents.serve(e)
	})
	quiet.GET("/docs/{file}", assets.serve)
	quiet.GET("/docs/{$}", func(e *core.RequestEvent) error { return servePage(e, page, names) })
	for _, folder := range []string{"/docs", "/_"} { // the router's own redirect would lose a proxy's prefix
		quiet.GET(folder, func(e *core.RequestEvent) error {
			to := url.URL{Path: folder + "/", RawQuery: e.Request.URL.RawQuery}
			return e.Redirect(http.StatusMovedPermanently, cfg.PathPrefix()+to.RequestURI())
		})
	}
	return nil
}

// servePage shows the API that ?api= names, or else the first.
func servePage(e *core.RequestEvent, page *template.Template, names []string) error {
	current := cmp.Or(e.Request.URL.Query().Get("api"), names[0])
	if !slices.Contains(names, current) {
		return e.NotFoundError("No API of that name is switched on.", nil)
	}
	var html bytes.Buffer
	if err := page.Execute(&html, struct {
		Names   []string
		Current string
	}{names, current}); err != nil {
		return err
	}

	header := e.Response.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("Cache-Control", "no-cache")
	return e.HTML(http.StatusOK, html.String())
}
