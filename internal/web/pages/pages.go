// Package pages serves the account pages at /, or an operator's own in their place.
package pages

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/config"
)

const (
	// folderName is where, in the working directory, an operator's own pages are.
	folderName = "pb_public"

	indexFile = "index.html"

	// deletionPath is the address that operators give to app stores.
	deletionPath = "delete-account"

	// changePasswordPath is where a password manager sends someone whose password has leaked.
	changePasswordPath = ".well-known/change-password"
)

// site answers for a path, which has no leading slash, or returns fs.ErrNotExist.
type site func(e *core.RequestEvent, path string) error

// Mount serves the pages on the paths that no route claims.
//
// It adds a middleware and no route. Developers add theirs after ours, and the
// router panics on a second catch-all, or on one beside a route of any method.
func Mount(r *router.Router[*core.RequestEvent], cfg *config.Config) error {
	if !cfg.Pages {
		return nil
	}
	serve, err := choose(cfg)
	if err != nil {
		return fmt.Errorf("account pages: %w", err)
	}
	r.Bind(&hook.Handler[*core.RequestEvent]{Id: "miftahPages", Priority: math.MaxInt32, Func: func(e *core.RequestEvent) error {
		refusal := e.Next()
		if !unclaimed(e, refusal) {
			return refusal
		}
		err := serve(e, strings.TrimPrefix(e.Request.URL.Path, "/"))
		if errors.Is(err, fs.ErrNotExist) {
			return refusal
		}
		return errors.Join(err, skipRequestLog(e))
	}})
	return nil
}

func choose(cfg *config.Config) (site, error) {
	settings, err := publicSettings(cfg)
	if err != nil {
		return nil, err
	}
	ours, err := newEmbedded(settings, cfg.PathPrefix())
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(folderName)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return folder{os.DirFS(dir), ours}.serve, nil
	}
	if !cfg.Serves(mobile.Name) {
		return toReference(cfg.PathPrefix()), nil
	}
	return ours.serve, nil
}

// unclaimed reports whether a request to read a page reached only the router's own 404.
func unclaimed(e *core.RequestEvent, err error) bool {
	in := e.Request
	if in.Pattern != "/" || in.Method != http.MethodGet && in.Method != http.MethodHead || strings.HasPrefix(in.URL.Path, "/api/") {
		return false
	}
	refusal, ok := errors.AsType[*router.ApiError](err)
	return ok && refusal.Status == http.StatusNotFound && !e.Written()
}

// skipRequestLog borrows PocketBase's middleware for its private flag. The chain
// has run to its end, so the middleware's Next does nothing.
func skipRequestLog(e *core.RequestEvent) error { return apis.SkipSuccessActivityLog().Func(e) }

func toReference(prefix string) site {
	return func(e *core.RequestEvent, path string) error {
		if path != "" {
			return fs.ErrNotExist
		}
		return e.Redirect(http.StatusFound, prefix+"/docs/")
	}
}
