package pbauth

import (
	"strings"

	"github.com/pocketbase/pocketbase/core"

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

// proceed runs the route, under the limit on requests if it signs in to users.
func (d *door) proceed(e *core.RequestEvent) error {
	if action := actionOf(e); action == "POST auth-with-password" || action == "POST auth-with-oauth2" {
		return d.signIns.AsGuest(contextOf(e), e.Next)
	}
	return e.Next()
}
