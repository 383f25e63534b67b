package migrations

import (
	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/text/email"
)

// A pending account was once active if anything is left of that time.
const markOnceActive = `
UPDATE users SET _was_active = TRUE WHERE status = 'pending' AND (
	phone_verified_at != '' OR email_verified_at != ''
	OR EXISTS (SELECT 1 FROM sessions WHERE sessions.user = users.id)
	OR EXISTS (SELECT 1 FROM audit_events WHERE audit_events.user = users.id AND action IN ('sign_in', 'status_changed')))`

// The names of our own bookkeeping start with _, to keep clear of developers' fields.
func init() {
	core.AppMigrations.Register(func(app core.App) error {
		users, err := app.FindCollectionByNameOrId(usersCollectionID)
		if err != nil {
			return err
		}
		if users.Fields.GetByName("legacy_id") == nil { // a developer's own serves the same end
			users.Fields.Add(&core.TextField{Name: "legacy_id", Max: 255, Help: "The id in the system that the account was imported from, if it was neither a UUID nor a number."})
		}
		users.Fields.Add(
			&core.TextField{Name: "_email_key", Hidden: true, Help: "What finds the email in any spelling, where that is not the email itself. Miftah sets it."},
			&core.BoolField{Name: "_was_active", Hidden: true, Help: "A pending account that is more than a sign-up, and is never cleared away. Miftah sets it."},
		)
		users.AddIndex("idx_users_legacy", false, "`legacy_id`", "`legacy_id` != ''")
		users.AddIndex("idx_users_email_key", false, "`_email_key`", "`_email_key` != ''")
		if err := app.Save(users); err != nil {
			return err
		}
		if _, err := app.DB().NewQuery(markOnceActive).Execute(); err != nil {
			return err
		}
		return setEmailKeys(app)
	}, nil)
}

func setEmailKeys(app core.App) error {
	var addresses []string
	err := app.DB().NewQuery("SELECT DISTINCT email FROM users WHERE length(email) != octet_length(email)").Column(&addresses)
	for _, address := range addresses {
		if key := email.Key(address); err == nil && key != address {
			_, err = app.DB().Update("users", dbx.Params{"_email_key": key}, dbx.HashExp{"email": address}).Execute()
		}
	}
	return err
}
