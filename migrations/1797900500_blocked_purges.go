package migrations

import "github.com/pocketbase/pocketbase/core"

// _blocked_purges names the accounts whose blocked purge has been logged.
func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(`CREATE TABLE _blocked_purges (
	user TEXT PRIMARY KEY NOT NULL REFERENCES users (id) ON DELETE CASCADE
) WITHOUT ROWID`).Execute()
		return err
	}, nil)
}
