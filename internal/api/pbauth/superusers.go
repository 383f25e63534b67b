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
