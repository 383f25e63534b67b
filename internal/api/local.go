package api

import (
	"net/http"
	"slices"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// Local reports whether a request has reached a route that a replica may answer.
func (f *Front) Local(in *http.Request) bool { return f.local[in.Pattern] }

// isLocal reports whether a method of the path is Local for each API that may get it.
func (ep *endpoint) isLocal(method string) bool {
	return len(ep.offers) > 0 && !slices.ContainsFunc(ep.offers, func(o offer) bool {
		return !slices.ContainsFunc(o.routes, func(route Route) bool { return route.Method == method && route.Local })
	})
}

// Refuse gives the error by which a middleware ends a request in its door's envelope, be that PocketBase's.
func (f *Front) Refuse(e *core.RequestEvent, refusal *fault.Error) error {
	if e.Get(requestKey) != nil {
		return refusal
	}
	f.newRequest(e, nil) // for the headers of every reply
	failure := Describe(refusal, f.doors[0].catalog, i18n.Preferred(e.Request.Header.Get("Accept-Language")), e.Response.Header())
	reply := router.NewApiError(failure.Status, "", nil)
	reply.Message = failure.Message // as worded: PocketBase would add a Latin full stop
	return reply
}
