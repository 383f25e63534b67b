package api

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// LoadSessionMiddleware is the id of the middleware that gives PocketBase's and
// developers' routes their e.Auth. Our own routes do without it.
const LoadSessionMiddleware = "miftahLoadSession"

const (
	fallbackMiddleware = "miftahNotFound"

	// outermost is before PocketBase's CORS, the first of its middlewares that answers.
	outermost = apis.DefaultCorsMiddlewarePriority - 10

	// Anyone can cause a warning, so they are rationed for each kind.
	warningsPerMinute = 600
)

// Front serves the APIs.
type Front struct {
	*Core

	// Observe, if set before Mount, hears of every reply.
	Observe func(api, route string, status int, took time.Duration)

	doors    []*door
	local    map[string]bool // by the router's pattern
	requests *Requests
	warnings *limit.Limiter
	replies  sync.Pool // of buffers
}

// door is an API with its sentences loaded.
type door struct {
	API
	catalog *i18n.Catalog
}

// endpoint is a path with what each API has on it.
type endpoint struct {
	path   string
	offers []offer
}

type offer struct {
	door   *door
	routes []Route
}

func (ep *endpoint) admits() bool {
	return slices.ContainsFunc(ep.offers[0].routes, func(r Route) bool { return r.Admits })
}

// choose gives the first API that claims the body, or else the first of all.
func (ep *endpoint) choose(r *Request) offer {
	if len(ep.offers) == 1 {
		return ep.offers[0]
	}
	has := func(keys ...string) bool { return slices.ContainsFunc(keys, r.form.has) }
	claims := func(o offer) bool { return o.door.Claims != nil && o.door.Claims(has) }
	return ep.offers[max(slices.IndexFunc(ep.offers, claims), 0)]
}

// NewFront checks the APIs and loads their sentences.
func NewFront(c *Core, all ...API) (*Front, error) {
	f := &Front{
		Core:     c,
		local:    map[string]bool{},
		requests: NewRequests(c.Config, c.Now),
		warnings: limit.New(warningsPerMinute, time.Minute, c.Now),
		replies:  sync.Pool{New: func() any { return new(bytes.Buffer) }},
	}
	for _, a := range all {
		catalog, err := i18n.New(a.Messages)
		if err != nil {
			return nil, fmt.Errorf("%s API: %w", a.Name, err)
		}
		f.doors = append(f.doors, &door{a, catalog})
	}
	return f, nil
}

// APIs lists every API, those that are off included.
func (f *Front) APIs() []API {
	all := make([]API, len(f.doors))
	for i, d := range f.doors {
		all[i] = d.API
	}
	return all
}

// Mount adds the routes. It runs after developers have added theirs, to which some of ours yield.
func (f *Front) Mount(r *router.Router[*core.RequestEvent]) {
	r.Bind(&hook.Handler[*core.RequestEvent]{Id: fallbackMiddleware, Priority: outermost, Func: f.notFound})

	endpoints := slices.DeleteFunc(f.endpoints(), func(ep *endpoint) bool { return ep.offers[0].routes[0].Yields && taken(r, ep.path) })
	for _, ep := range endpoints {
		f.route(r, ep.path, ep, f.methodsOn(ep.path))

		other, slashed := strings.CutSuffix(ep.path, "/")
		switch {
		case !slashed && len(f.documented(ep.path+"/")) == 0: // Laravel ignores a trailing slash
			f.route(r, ep.path+"/", ep, usualMethods())
		case !slashed:
			f.route(r, ep.path+"/", ep, f.leftTo(ep.path))
		case slashed && !slices.ContainsFunc(endpoints, func(e *endpoint) bool { return e.path == other }):
			f.route(r, other, f.unknown(other), usualMethods()) // or the router would redirect, in HTML
		}
	}
}

func (f *Front) endpoints() []*endpoint {
	var all []*endpoint
	for _, d := range f.doors {
		if d.Off {
			continue
		}
		for _, route := range d.Routes {
			i := slices.IndexFunc(all, func(e *endpoint) bool { return e.path == route.Path })
			if i < 0 {
				i, all = len(all), append(all, &endpoint{path: route.Path})
			}
			ep := all[i]
			if len(ep.offers) == 0 || ep.offers[len(ep.offers)-1].door != d {
				ep.offers = append(ep.offers, offer{door: d})
			}
			last := &ep.offers[len(ep.offers)-1]
			last.routes = append(last.routes, route)
		}
	}
	return all
}

// route drops the middlewares whose work it does its own way. Developers' middlewares
// and PocketBase's rate limits stay, inside our envelope, but the limits not for trusted callers.
func (f *Front) route(r *router.Router[*core.RequestEvent], pattern string, ep *endpoint, methods []string) {
	if strings.HasSuffix(pattern, "/") {
		pattern += "{$}"
	}
	envelope := &hook.Handler[*core.RequestEvent]{Priority: outermost, Func: func(e *core.RequestEvent) error {
		return f.serve(e, ep, e.Next)
	}}
	for _, method := range methods {
		f.local[method+" "+pattern] = ep.isLocal(method)
		route := r.Route(method, pattern, func(e *core.RequestEvent) error { return requestOf(e).dispatch() }).
			Bind(envelope).
			Unbind(
				fallbackMiddleware, LoadSessionMiddleware,
				apis.DefaultCorsMiddlewareId, apis.DefaultActivityLoggerMiddlewareId, apis.DefaultPanicRecoverMiddlewareId,
				apis.DefaultLoadAuthTokenMiddlewareId, apis.DefaultSuperuserIPsWhitelistMiddlewareId,
				apis.DefaultSecurityHeadersMiddlewareId, apis.DefaultBodyLimitMiddlewareId,
			)
		if ep.trustsSome() {
			route.Unbind(apis.DefaultRateLimitMiddlewareId)
		}
	}
}

func (ep *endpoint) trustsSome() bool {
	return slices.ContainsFunc(ep.offers[0].routes, func(route Route) bool { return route.Trusts != nil })
}

// notFound answers for a path under an API's prefix that only a catch-all matched.
func (f *Front) notFound(e *core.RequestEvent) error {
	if pattern := e.Request.Pattern; pattern == "/" || strings.HasSuffix(pattern, " /{path...}") {
		if ep := f.unknown(e.Request.URL.Path); len(ep.offers) > 0 {
			return f.serve(e, ep, func() error { return requestOf(e).dispatch() })
		}
	}
	return e.Next()
}

// unknown is an endpoint without routes, of the API with the longest prefix of
// path. Between equals, one that is on wins.
func (f *Front) unknown(path string) *endpoint {
	ep, best := &endpoint{}, 0
	for _, d := range f.doors {
		for _, prefix := range d.Prefixes {
			rank := 2 * len(prefix)
			if !d.Off {
				rank++
			}
			if rank > best && (path == prefix || strings.HasPrefix(path, strings.TrimSuffix(prefix, "/")+"/")) {
				ep.offers, best = []offer{{door: d}}, rank
			}
		}
	}
	return ep
}
