package migrations

import "github.com/pocketbase/pocketbase/core"

// Adopted accounts are numbered before there is a counter. New ones number on from them.
func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(`INSERT OR IGNORE INTO _counters (name, value)
			SELECT 'users', number FROM users ORDER BY number DESC LIMIT 1`).Execute()
		return err
	}, nil)
}
