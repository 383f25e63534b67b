package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// serve runs next, and puts whatever goes wrong in it into the API's envelope.
func (f *Front) serve(e *core.RequestEvent, ep *endpoint, next func() error) error {
	started := time.Now()
	r := f.newRequest(e, ep)
	if f.answerCORS(e) && !ep.admits() {
		return e.NoContent(http.StatusNoContent)
	}
	r.readAndRoute()

	err := guard(next)
	if r.route != nil && r.route.Outcome != nil {
		r.route.Outcome(r, err)
	}
	if err != nil && !e.Written() {
		r.fail(err)
	}
	if f.Observe != nil {
		f.Observe(r.door.Name, ep.path, e.Status(), time.Since(started))
	}
	return nil
}

func guard(next func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			if abort, ok := p.(error); ok && errors.Is(abort, http.ErrAbortHandler) {
				panic(p)
			}
			err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	return next()
}

// readAndRoute reads the body, which can decide both the API and the method.
func (r *Request) readAndRoute() {
	in, offers := r.Event.Request, r.endpoint.offers
	method := in.Method
	switch {
	case method == http.MethodGet, method == http.MethodHead:
		method = http.MethodGet
		r.form, r.formErr = readQuery(in.URL.RawQuery)
	case !slices.ContainsFunc(offers[0].routes, func(route Route) bool { return route.Upload }):
		r.form, r.formErr = readBody(in)
	}
	if method == http.MethodPost {
		method = cmp.Or(overriddenMethod(in, r.form), method)
	}

	r.offer = r.endpoint.choose(r)
	r.caller.API, r.caller.Challenge = r.door.Name, r.form["altcha"].text
	r.caller.SecondStep = trim(r.form[factor.Field].text)
	if method == http.MethodDelete && strings.HasSuffix(in.URL.Path, "/") && !strings.HasSuffix(r.endpoint.path, "/") {
		r.routes = nil // an id that came out empty must not delete them all
	}
	if i := slices.IndexFunc(r.routes, func(route Route) bool { return route.Method == method }); i >= 0 {
		r.route = &r.routes[i]
	}
}

// overriddenMethod reads Laravel's three ways for a POST to stand for another method.
func overriddenMethod(in *http.Request, body form) string {
	method := cmp.Or(in.Header.Get("X-Http-Method-Override"), body["_method"].text)
	if method == "" && in.URL.RawQuery != "" {
		method = in.URL.Query().Get("_method")
	}
	return strings.ToUpper(strings.TrimSpace(method))
}

func (r *Request) dispatch() error {
	if r.route == nil {
		return r.noRoute()
	}
	return r.admit()
}

func (r *Request) noRoute() error {
	if len(r.routes) == 0 {
		return fault.NotFound
	}
	if r.formErr != nil && r.Event.Request.Method == http.MethodPost { // the body may hold a _method
		return r.formErr
	}
	var allowed []string
	for _, route := range r.routes {
		allowed = append(allowed, route.Method)
	}
	r.Event.Response.Header().Set("Allow", strings.Join(allowed, ", "))
	return fault.MethodNotAllowed
}
