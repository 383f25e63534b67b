package api

import (
	"net/http"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"
)

// usualMethods are all routed to an endpoint, which answers 405 and _method itself.
func usualMethods() []string {
	return []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions}
}

// documented lists the methods that the APIs have on a path, those that are off included.
func (f *Front) documented(path string) (methods []string) {
	for _, d := range f.doors {
		for _, route := range d.Routes {
			if route.Path == path {
				methods = append(methods, route.Method)
			}
		}
	}
	return methods
}

// leftTo lists the methods of a path that still work with a slash after it, where
// another API has that spelling for other methods.
func (f *Front) leftTo(path string) []string {
	others := f.documented(path + "/")
	return slices.DeleteFunc(f.documented(path), func(method string) bool { return slices.Contains(others, method) })
}

// methodsOn lists the methods that go to a path's own endpoint.
func (f *Front) methodsOn(path string) []string {
	bare, slashed := strings.CutSuffix(path, "/")
	return slices.DeleteFunc(usualMethods(), func(method string) bool { return slashed && slices.Contains(f.leftTo(bare), method) })
}

// taken reports whether the router has any route on a path, with or without its slash.
func taken(r *router.Router[*core.RequestEvent], path string) bool {
	bare := strings.TrimSuffix(path, "/")
	return slices.ContainsFunc(append(usualMethods(), ""), func(method string) bool {
		return r.HasRoute(method, bare) || r.HasRoute(method, bare+"/") || r.HasRoute(method, bare+"/{$}")
	})
}
