package migrations

import "github.com/pocketbase/pocketbase/core"

const signingKeys = `
CREATE TABLE _signing_keys (
	id         TEXT PRIMARY KEY NOT NULL, -- a kid, or HS256 while the tokens from before ES256 live
	state      TEXT NOT NULL CHECK (state IN ('current', 'next', 'retired')),
	sealed     BLOB NOT NULL,
	expires_at TEXT NOT NULL DEFAULT '' -- of a retired one
) WITHOUT ROWID;
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(signingKeys).Execute()
		return err
	}, nil)
}
