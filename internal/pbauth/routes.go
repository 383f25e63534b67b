package pbauth

import (
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/fault"
	"github.com/miftah-auth/miftah/internal/limit"
	"github.com/miftah-auth/miftah/internal/user"
)

// actionOf names the POST route of the users collection that a request matched, or is "".
func actionOf(e *core.RequestEvent) string {
	action, ok := strings.CutPrefix(e.Request.Pattern, "POST /api/collections/{collection}/")
	if !ok {
		return ""
	}
	// The handlers' own look-up, so that no spelling means users to them and not to us.
	collection, err := e.App.FindCachedCollectionByNameOrId(e.Request.PathValue("collection"))
	if err != nil || collection.Name != user.Collection {
		return ""
	}
	return action
}

// screen closes the routes whose stateless tokens and codes know none of our
// rules, and limits those that sign in. A batch can reach neither kind.
func (d *door) screen(e *core.RequestEvent) error {
	switch actionOf(e) {
	case "request-otp", "auth-with-otp":
		return closed("otp")
	case "request-password-reset", "confirm-password-reset":
		return closed("reset")
	case "request-verification", "confirm-verification":
		return closed("verification")
	case "request-email-change", "confirm-email-change":
		return closed("email_change")
	case "auth-with-password", "auth-with-oauth2":
		if wait, ok := d.signIns.Take(limit.Network(visitOf(e).caller.IP)); !ok {
			return fault.Wait(fault.RateLimited, wait)
		}
	}
	return nil
}
