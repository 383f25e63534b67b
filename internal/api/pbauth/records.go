package pbauth

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// guarded lists the fields that no collection rule can open.
func guarded() []string {
	return []string{
		user.FieldNumber, string(user.FieldPhone), string(user.FieldEmail), core.FieldNamePassword, core.FieldNameTokenKey,
		"role", "is_super", "status", "is_banned", "banned_until", "deleted_at",
		"phone_verified_at", "email_verified_at", core.FieldNameVerified, "passed_over", user.FieldTwoStep, "legacy_id",
	}
}

// guardCreate leaves new accounts to superusers: anyone else could set neither
// a password nor an identifier.
func (d *door) guardCreate(e *core.RecordRequestEvent) error {
	if !e.HasSuperuserAuth() {
		return d.fail(e.RequestEvent, closed("create"))
	}
	return e.Next()
}

// guardUpdate runs before developers' hooks, so it judges only what the client sent.
func (d *door) guardUpdate(e *core.RecordRequestEvent) error {
	before := e.Record.Original()
	keepMilliseconds(before, e.Record)

	var err error
	switch {
	case !e.HasSuperuserAuth():
		err = checkEdit(e.App, before, e.Record)
	case before.TokenKey() != e.Record.TokenKey(): // the dashboard's "Reset issued tokens"
		err = store.Tx(e.App, func(tx core.App) error {
			return d.Sessions.EndAll(contextOf(e.RequestEvent), tx, before.Id, "", session.ReasonRevoked)
		})
	}
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	return e.Next()
}

// keepMilliseconds undoes what the dashboard's date inputs do to a value that
// is only tabbed through. The core would take it for a new proof or a new ban.
func keepMilliseconds(before, after *core.Record) {
	for _, name := range []string{"phone_verified_at", "email_verified_at", "banned_until", "deleted_at"} {
		if old := before.GetDateTime(name); old.Time().Truncate(time.Second).Equal(after.GetDateTime(name).Time()) {
			after.Set(name, old)
		}
	}
}

func checkEdit(app core.App, before, after *core.Record) error {
	var broken []fault.Field
	for _, name := range guarded() {
		key := name
		if name == core.FieldNamePassword {
			key += ":hash"
		}
		if before.GetString(key) != after.GetString(key) {
			broken = append(broken, fault.Field{Name: name, Rule: "superusers_only"})
		}
	}

	if avatar := after.GetString(user.FieldAvatar); avatar != "" && avatar != before.GetString(user.FieldAvatar) {
		owner, err := media.Owner(app, avatar)
		if err != nil {
			return err
		}
		if owner != before.Id {
			broken = append(broken, fault.Field{Name: user.FieldAvatar, Rule: "own_upload"})
		}
	}
	if len(broken) > 0 {
		return fault.Invalid(broken...)
	}
	return nil
}

// attribute tells the core who is behind a save or a deletion, and words its
// refusals here, since the parts of a batch pass no middleware.
func (d *door) attribute(e *core.RecordRequestEvent) error {
	audit.Attach(e.Record, &visitOf(e.RequestEvent).caller)
	return d.translate(e.RequestEvent, e.Next())
}
