package pbauth

import (
	"cmp"
	"context"
	"database/sql"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

const visitKey = "miftahVisit"

// visit is what we know of one request. The parts of a batch share it.
type visit struct {
	caller   audit.Caller
	identity *session.Identity
	refusal  error // why a bearer gave no identity

	// grant is the session that a sign-in route has opened, until it is in the reply.
	grant *session.Grant
}

// visitOf gives a guest's visit for a route that has unbound our middleware.
func visitOf(e *core.RequestEvent) *visit {
	v, ok := e.Get(visitKey).(*visit)
	if !ok {
		v = &visit{caller: api.NewCaller(e, audit.DoorPocketBase)}
		e.Set(visitKey, v)
	}
	return v
}

func contextOf(e *core.RequestEvent) context.Context {
	return audit.With(e.Request.Context(), &visitOf(e).caller)
}

// Identity gives the session behind e.Auth, or the fault that says why there is none.
func Identity(e *core.RequestEvent) (*session.Identity, error) {
	v := visitOf(e)
	if v.identity == nil || !isUser(e.Auth) || e.Auth.Id != v.identity.User.ID {
		return nil, cmp.Or(v.refusal, error(fault.Unauthenticated))
	}
	return v.identity, nil
}

// serve wraps every route but those of the five APIs.
func (d *door) serve(e *core.RequestEvent) error {
	defer redact(e.Request)

	for _, step := range []func(*core.RequestEvent) error{d.loadAuth, d.screen, d.screenSuperuserToken, d.swapFileToken} {
		if err := step(e); err != nil {
			return d.fail(e, err)
		}
	}
	widenSearch(e)
	return d.translate(e, d.proceed(e))
}

// loadAuth sets e.Auth. As in PocketBase, a token that opens nothing makes a guest.
func (d *door) loadAuth(e *core.RequestEvent) error {
	v, bearer := visitOf(e), api.Bearer(e.Request)
	if e.Auth == nil && bearer != "" {
		id, err := d.Sessions.Authenticate(bearer)
		switch {
		case err == nil:
			// The account may have been purged a moment ago.
			if e.Auth, err = e.App.FindRecordById(user.Collection, id.User.ID); err != nil && !errors.Is(err, sql.ErrNoRows) {
				return err
			}
			v.identity, v.caller.Session = id, id.Session.ID
		case fault.As(err) == nil:
			return err
		default:
			v.refusal, e.Auth = err, d.foreignAuth(bearer, core.TokenTypeAuth)
		}
	}

	if e.HasSuperuserAuth() {
		v.caller.API, v.caller.Actor = audit.DoorDashboard, "superuser:"+e.Auth.Email()
	} else if e.Auth != nil {
		v.caller.Actor = e.Auth.Id
	}
	return nil
}

// foreignAuth reads a stateless token of any auth collection but users.
func (d *door) foreignAuth(token, tokenType string) *core.Record {
	record := d.Superusers.Verify(token, tokenType)
	if isUser(record) {
		return nil
	}
	return record
}
