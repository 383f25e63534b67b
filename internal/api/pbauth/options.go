package pbauth

import (
	"context"
	"net/http"

	validation "github.com/pocketbase/ozzo-validation/v4"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// checkOptions refuses the options of users that we could only ignore, and
// carries out the one that PocketBase means for its own tokens. It is no
// validation hook, since an import of collections skips those.
func (d *door) checkOptions(e *core.CollectionEvent) error {
	before, err := e.App.FindCollectionByNameOrId(e.Collection.Id)
	if err != nil {
		return err
	}
	switch after := e.Collection; {
	case before.Name != user.Collection:
		return e.Next()
	case after.Name != before.Name:
		return validation.Errors{"name": unsupported("Miftah needs this collection to be named users.")}
	case after.MFA.Enabled:
		return validation.Errors{"mfa": validation.Errors{
			"enabled": unsupported("This would protect none of Miftah's APIs. Use its own two-step: see MIFTAH_MFA_REQUIRED."),
		}}
	case after.AuthToken.Secret == before.AuthToken.Secret:
		return e.Next()
	}

	// The secret changes with "Invalidate all previously issued tokens", and with the authRule.
	if err := e.Next(); err != nil {
		return err
	}
	return d.signEveryoneOut(e.App) // PocketBase's transaction, this far in
}

func unsupported(message string) error { return validation.NewError("validation_unsupported", message) }

func (d *door) signEveryoneOut(tx core.App) error {
	owners, err := store.All(tx, store.Column[string], "SELECT DISTINCT user FROM sessions")
	if err != nil {
		return err
	}
	ctx := audit.With(context.Background(), &audit.Caller{API: audit.DoorDashboard})
	for _, owner := range owners {
		if err := d.Sessions.EndAll(ctx, tx, owner, "", session.ReasonRevoked); err != nil {
			return err
		}
	}
	return nil
}

// checkAuthRule applies the collection's authRule to every new session, at every door.
func (d *door) checkAuthRule(e *event.SignIn) error {
	users, err := e.Tx.FindCachedCollectionByNameOrId(user.Collection)
	if err != nil {
		return err
	}
	if users.AuthRule != nil && *users.AuthRule == "" {
		return e.Next()
	}

	// The five APIs read their bodies their own way, so the rule sees an empty request there.
	info := &core.RequestInfo{Context: core.RequestInfoContextDefault, Method: http.MethodPost}
	if caller := audit.CallerOf(e.Context); caller.Request != nil && caller.Request.Get(visitKey) != nil {
		if info, err = caller.Request.RequestInfo(); err != nil {
			return err
		}
	}
	record, err := e.Tx.FindRecordById(users, e.UserID)
	if err != nil {
		return err
	}
	allowed, err := e.Tx.CanAccessRecord(record, info, users.AuthRule)
	if err != nil {
		return err
	}
	if !allowed {
		return fault.Rejected
	}
	return e.Next()
}
