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

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// serve runs next, and puts whatever goes wrong in it into the API's envelope.
func (f *Front) serve(e *core.RequestEvent, ep *endpoint, next func() error) error {
	started := time.Now()
	r := f.newRequest(e, ep)
	if f.answerCORS(e) {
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

	r.offer = offers[0]
	if i := slices.IndexFunc(offers, func(o offer) bool { return slices.ContainsFunc(o.door.Markers, r.form.has) }); i > 0 {
		r.offer = offers[i]
	}
	r.caller.API, r.caller.Challenge = r.door.Name, r.form["altcha"].text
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
	account, refusal := r.authenticate()

	key := account
	if key == "" {
		key = "address " + r.caller.Network()
	}
	if wait, ok := r.front.requests.Take(key); !ok {
		return fault.Wait(fault.RateLimited, wait)
	}
	if err := cmp.Or(refusal, r.formErr); err != nil {
		return err
	}
	return r.route.Handle(r)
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

// authenticate applies the route's access, and names the account, if any, that
// the request is counted against.
func (r *Request) authenticate() (account string, err error) {
	access := r.route.Access
	switch access {
	case Public:
		return "", nil
	case Genuine:
		owner, retired, err := r.Sessions.Owner(r.Bearer())
		if retired { // whoever finds an old token must not use up its owner's requests
			owner = "retired " + owner
		}
		return owner, err
	}

	id, err := r.Sessions.Authenticate(r.Bearer())
	if access == Optional && fault.As(err) != nil {
		return "", nil //nolint:nilerr // a token that opens nothing makes a guest
	}
	if err != nil {
		return "", err
	}
	r.Identity = id
	r.caller.Actor = id.User.ID
	if access == Optional {
		return "", nil
	}

	r.caller.Session = id.Session.ID
	if access == Client && id.User.IsAdmin() || access == Admin && !id.User.IsAdmin() {
		err = fault.Forbidden
	}
	return id.User.ID, err
}
