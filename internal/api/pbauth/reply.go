package pbauth

import (
	"cmp"
	"encoding/json"
	"net/http"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// byCustom is the method of a developer's sign-in that names none.
const byCustom session.Method = "custom"

// giveSession replaces the stateless token of every auth reply for users,
// before any developer's hook can read it.
func (d *door) giveSession(e *core.RecordAuthRequestEvent) error {
	e.Response.Header().Set("Cache-Control", "no-store")
	if actionOf(e.RequestEvent) == "POST auth-refresh" {
		return d.extend(e)
	}

	grant, err := d.grantFor(e)
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	e.Token = grant.Token
	if err = e.Next(); err != nil && (!e.Written() || e.Status() >= http.StatusBadRequest) {
		d.withdraw(e.RequestEvent, grant)
	}
	return err
}

func (d *door) extend(e *core.RecordAuthRequestEvent) error {
	id, err := Identity(e.RequestEvent)
	if err == nil {
		e.Token, err = d.Sessions.Extend(contextOf(e.RequestEvent), id, e.Collection.AuthToken.DurationTime())
	}
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	return e.Next()
}

// grantFor takes the session that our sign-in has opened, or opens one for an
// impersonation or a developer's own call of apis.RecordAuthResponse.
func (d *door) grantFor(e *core.RecordAuthRequestEvent) (*session.Grant, error) {
	v := visitOf(e.RequestEvent)
	if grant := v.grant; grant != nil && grant.User.ID == e.Record.Id {
		v.grant = nil
		return grant, nil
	}

	method, req := session.Method(e.AuthMethod), requestFor(e.Collection)
	if method == "" || method == session.ByImpersonation { // which would skip the second step
		method = byCustom
	}
	if actionOf(e.RequestEvent) == "POST impersonate/{id}" {
		if !d.Config.Impersonation {
			return nil, closed("impersonation")
		}
		var form struct {
			Seconds int64 `json:"duration" form:"duration"`
		}
		if err := e.BindBody(&form); err != nil {
			return nil, err
		}
		seconds := min(form.Seconds, int64(d.Config.SessionMaxAge/time.Second))
		method, req.Life = session.ByImpersonation, cmp.Or(time.Duration(seconds)*time.Second, req.Life)
	}

	req.Reissue = isUser(e.Auth) && e.Auth.Id == e.Record.Id
	if e.Meta != nil {
		req.Meta, _ = json.Marshal(e.Meta) // what cannot be written now cannot be in the reply either
	}

	ctx := signInContext(e.RequestEvent)
	return store.TxValue(e.App, func(tx core.App) (*session.Grant, error) {
		u, err := user.ByID(tx, e.Record.Id)
		if u == nil {
			return nil, cmp.Or(err, error(fault.Unauthenticated))
		}
		if u.TwoStep && method != session.ByImpersonation && e.App.IsTransactional() { // a rollback would forget each wrong code
			return nil, errInTransaction
		}
		return d.Sessions.Open(ctx, tx, u, session.Proof{Method: method}, req)
	})
}

// withdraw ends a session whose reply a hook has refused.
func (d *door) withdraw(e *core.RequestEvent, grant *session.Grant) {
	if e.App.IsTransactional() {
		return // the error rolls it back
	}
	ctx := contextOf(e)
	d.Accounts.Audit.Failure(ctx, audit.SignInFailed, grant.User.ID, string(fault.Rejected))
	id := &session.Identity{User: grant.User, Session: session.Session{ID: grant.SessionID}}
	if err := d.Sessions.Logout(ctx, id); err != nil { // nobody has its token, so it will idle out
		e.App.Logger().Warn("A refused sign-in left its session behind", "error", err.Error())
	}
}
