package pbauth

import (
	"net/http"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// actionOf names the route of the users collection that a request matched, as
// "POST auth-refresh", or is "".
func actionOf(e *core.RequestEvent) string {
	method, action, ok := strings.Cut(e.Request.Pattern, " /api/collections/{collection}/")
	if !ok {
		return ""
	}
	// The handlers' own look-up, so that no spelling means users to them and not to us.
	collection, err := e.App.FindCachedCollectionByNameOrId(e.Request.PathValue("collection"))
	if err != nil || collection.Name != user.Collection {
		return ""
	}
	return method + " " + action
}

// screen closes the routes whose stateless tokens and codes know none of our
// rules. A batch cannot reach them.
func (d *door) screen(e *core.RequestEvent) error {
	switch actionOf(e) {
	case "POST request-otp", "POST auth-with-otp":
		return closed("otp")
	case "POST request-password-reset", "POST confirm-password-reset":
		return closed("reset")
	case "POST request-verification", "POST confirm-verification":
		return closed("verification")
	case "POST request-email-change", "POST confirm-email-change":
		return closed("email_change")
	}
	return nil
}

// proceed runs the route. One that signs in to users, or refreshes, is limited and repeated as ours are.
func (d *door) proceed(e *core.RequestEvent) error {
	if e.Request.Method != http.MethodPost {
		return e.Next()
	}
	switch actionOf(e) {
	case "POST auth-with-password", "POST auth-with-oauth2":
		return d.signIns.AsGuest(contextOf(e), func() error { return d.once(e) })
	case "POST auth-refresh":
		if id, err := Identity(e); err == nil {
			visitOf(e).caller.Outcome.Session = id.Session.ID
			return d.once(e)
		}
	}
	return e.Next()
}

func (d *door) once(e *core.RequestEvent) error {
	if !d.Repeats.Wanted(e.Request) {
		return e.Next()
	}
	inputs, err := api.InputsOf(e.Request)
	if err != nil {
		return err
	}
	return d.Repeats.Once(contextOf(e), e, inputs, e.Next)
}
