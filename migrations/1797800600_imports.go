package migrations

import "github.com/pocketbase/pocketbase/core"

// What was imported is remembered apart from the accounts and the sessions,
// which change and end, so that a second run brings nothing back. A mark is 64
// bits of a value's SHA-256, or 0 if the row had no such value.
const importTables = `
CREATE TABLE _imported_users (
	number       INTEGER PRIMARY KEY,
	uuid_mark    INTEGER NOT NULL,
	email_mark   INTEGER NOT NULL,
	phone_mark   INTEGER NOT NULL,
	row_mark     INTEGER NOT NULL, -- stands in for the integer id of a row that had none
	takes_tokens BOOLEAN NOT NULL  -- the number is the old table's id, and no other row has claimed it
);
CREATE UNIQUE INDEX idx_imported_users_row ON _imported_users (row_mark) WHERE row_mark != 0;

CREATE TABLE _imported_tokens (mark INTEGER PRIMARY KEY);
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(importTables).Execute()
		return err
	}, nil)
}
