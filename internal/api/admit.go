package api

import (
	"cmp"
	"net/http"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
)

// admit runs the route for a caller whom its access and the limit on requests let in.
func (r *Request) admit() error {
	if trusts := r.route.Trusts; trusts != nil && trusts(r) {
		return r.handle()
	}
	key, refusal := r.authenticate()
	run := func() error {
		if refusal != nil {
			return refusal
		}
		return r.handle()
	}
	switch {
	case key == "" && refusal != nil && r.Sessions.Genuine(r.Bearer()): // no guess, and the app must learn why it failed
		return refusal
	case key == "" && r.route.Method == http.MethodPost:
		return r.front.requests.AsGuest(r.Context(), run)
	}
	if wait, ok := r.front.requests.Take(cmp.Or(key, r.caller.Network())); !ok {
		return fault.Wait(fault.RateLimited, wait)
	}
	return run()
}

func (r *Request) handle() error {
	if r.formErr != nil {
		return r.formErr
	}
	if repeats := r.Repeats; repeats.Wanted(r.Event.Request) && !r.route.Upload && !r.route.Reads {
		return repeats.Once(r.Context(), r.Event, r.form.inputs(), func() error { return r.route.Handle(r) })
	}
	return r.route.Handle(r)
}

// authenticate applies the route's access, and names the account or the session
// that the request is counted against. It names none for a guest.
func (r *Request) authenticate() (key string, err error) {
	access := r.route.Access
	switch access {
	case Public:
		return "", nil
	case Genuine, Renewal:
		if access == Renewal && r.Bearer() == "" && r.Config.V1RefreshBearer == "optional" {
			origin, _ := r.Sessions.OriginOf(trim(cmp.Or(r.form["refreshToken"].text, r.form["refresh_token"].text))) // the handler says what is wrong
			return keyOf(origin), nil
		}
		r.Origin, err = r.Sessions.OriginOf(r.Bearer())
		return keyOf(r.Origin), err
	}

	id, err := r.identify()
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
	if r.route.Rescue {
		return cmp.Or(id.Session.ID, "enrolling "+id.User.ID), err
	}
	return id.User.ID, err
}

func (r *Request) identify() (*session.Identity, error) {
	if r.route.Enrols == Never {
		return r.Sessions.Authenticate(r.Bearer())
	}
	id, err := r.Sessions.AuthenticateToEnrol(r.Bearer())
	if err == nil && id.IsEnrolment() && r.route.Enrols != ByToken {
		return nil, &fault.Error{Code: fault.MFARequired, Reason: fault.ReasonEnrol}
	}
	return id, err
}

// keyOf counts a refresh against its session, so that neither a thief's session
// nor whoever finds an old token can use up the owner's.
func keyOf(origin *session.Origin) string {
	switch {
	case origin == nil:
		return ""
	case origin.Retired:
		return "retired " + origin.SessionID
	}
	return origin.SessionID
}
