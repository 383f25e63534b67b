package pbauth

import (
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// The same budget as an account has.
const (
	superuserTriesPerMinute = 5  // for an email, from one address
	superuserTriesPerHour   = 50 // for an email, from all addresses
)

// limitSuperuser bounds the guesses at a dashboard password, since PocketBase's
// own limits are off by default. A try counts before it is judged, so that
// parallel ones get no more answers.
func (d *door) limitSuperuser(e *core.RecordAuthWithPasswordRequestEvent) error {
	network, name := visitOf(e.RequestEvent).caller.Network(), strings.ToLower(e.Identity)
	nearby := network + " " + name
	if wait, ok := d.signIns.Take(network); !ok {
		return fault.Wait(fault.RateLimited, wait)
	}
	wait, ok := d.superusersNearby.Take(nearby)
	if ok {
		wait, ok = d.superusersAnywhere.Take(name)
	}
	if !ok {
		return fault.Wait(fault.TooManyLogins, wait)
	}

	if err := e.Next(); err != nil {
		return err
	}
	d.superusersNearby.Clear(nearby)
	d.superusersAnywhere.Clear(name)
	return nil
}

// screenSuperuserToken takes a forged token out of the address of a download,
// where PocketBase reads it for itself.
func (d *door) screenSuperuserToken(e *core.RequestEvent) error {
	if !strings.HasPrefix(e.Request.URL.Path, "/api/") {
		return nil
	}
	if err := d.Superusers.Refresh(); err != nil { // the route may sign a token too
		return err
	}
	if query := e.Request.URL.Query(); query.Has("token") && d.Superusers.Forged(query.Get("token")) {
		query.Del("token")
		e.Request.URL.RawQuery = query.Encode()
	}
	return nil
}

// bindConfirmations refuses a confirmation whose token PocketBase has checked without the root secret.
func (d *door) bindConfirmations() {
	confirm := func(e *core.RequestEvent, record *core.Record, next func() error) error {
		if !d.Superusers.Vouches(record) {
			return e.BadRequestError("Invalid or expired token.", nil)
		}
		return next()
	}
	d.App.OnRecordConfirmPasswordResetRequest().Bind(at(first, func(e *core.RecordConfirmPasswordResetRequestEvent) error {
		return confirm(e.RequestEvent, e.Record, e.Next)
	}))
	d.App.OnRecordConfirmEmailChangeRequest().Bind(at(first, func(e *core.RecordConfirmEmailChangeRequestEvent) error {
		return confirm(e.RequestEvent, e.Record, e.Next)
	}))
	d.App.OnRecordConfirmVerificationRequest().Bind(at(first, func(e *core.RecordConfirmVerificationRequestEvent) error {
		return confirm(e.RequestEvent, e.Record, e.Next)
	}))
}
