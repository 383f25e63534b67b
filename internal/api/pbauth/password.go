package pbauth

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cast"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// The core opens its own transaction, and would wait for ever on a hook's.
var errInTransaction = errors.New("a sign-in to users cannot run inside a hook's transaction: use OnSignIn")

// signInByPassword stands in for PocketBase's own check, so it never calls e.Next.
func (d *door) signInByPassword(e *core.RecordAuthWithPasswordRequestEvent) (err error) {
	if e.App.IsTransactional() {
		return d.fail(e.RequestEvent, errInTransaction)
	}
	fields := e.Collection.PasswordAuth.IdentityFields
	if e.IdentityField != "" {
		fields = []string{e.IdentityField}
	}
	grant, err := d.Accounts.Login(signInContext(e.RequestEvent), account.Login{
		Identifiers: readings(e.Identity, fields), Password: e.Password, Session: requestFor(e.Collection),
	})
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	e.Record, err = d.respond(e.RequestEvent, grant, core.MFAMethodPassword, nil)
	return err
}

// readings lists what a typed identity may be, among the fields that are allowed.
func readings(typed string, fields []string) []user.Identifier {
	typed = strings.TrimSpace(typed)
	return slices.DeleteFunc(append(user.EmailOrPhones(typed), user.Username(typed)), func(id user.Identifier) bool {
		return !slices.Contains(fields, string(id.Field))
	})
}

func requestFor(users *core.Collection) session.Request {
	return session.Request{Format: session.FormatPocketBase, Life: users.AuthToken.DurationTime()}
}

// respond sends an open session in PocketBase's own reply, with its hooks and its expand.
func (d *door) respond(e *core.RequestEvent, grant *session.Grant, method string, meta any) (*core.Record, error) {
	record, err := e.App.FindRecordById(user.Collection, grant.User.ID)
	if err != nil {
		return nil, d.fail(e, err)
	}
	visitOf(e).grant = grant
	return record, apis.RecordAuthResponse(e, record, method, meta)
}

// welcome answers a sign-in whose second step has come.
func (d *door) welcome(r *api.Request, grant *session.Grant) error {
	var meta any
	if grant.Meta != nil {
		if err := json.Unmarshal(grant.Meta, &meta); err != nil {
			return err
		}
	}
	method := string(grant.Method)
	if grant.Method == byCustom {
		method = ""
	}
	r.Event.Set(visitKey, &visit{caller: audit.CallerOf(r.Context())})
	_, err := d.respond(r.Event, grant, method, meta)
	return err
}

// signInContext is contextOf with the mfa_code of the body.
func signInContext(e *core.RequestEvent) context.Context {
	if info, err := e.RequestInfo(); err == nil {
		visitOf(e).caller.SecondStep = strings.TrimSpace(cast.ToString(info.Body[factor.Field]))
	}
	return contextOf(e)
}
