package migrations

import "github.com/pocketbase/pocketbase/core"

// _days and _day_codes hold the totals of each finished UTC day, for the overview.
const overviewTables = `
ALTER TABLE _code_sends ADD COLUMN silence TEXT NOT NULL DEFAULT '';

CREATE TABLE _days (
	day      TEXT PRIMARY KEY NOT NULL,
	begun    INTEGER NOT NULL,
	sign_ups INTEGER NOT NULL,
	sign_ins INTEGER NOT NULL,
	refused  INTEGER NOT NULL
) WITHOUT ROWID;

CREATE TABLE _day_codes (
	day      TEXT NOT NULL,
	provider TEXT NOT NULL,
	operator TEXT NOT NULL,
	sent     INTEGER NOT NULL,
	entered  INTEGER NOT NULL,
	resent   INTEGER NOT NULL,
	failed   INTEGER NOT NULL,
	PRIMARY KEY (day, provider, operator)
) WITHOUT ROWID;
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(overviewTables).Execute()
		return err
	}, nil)
}
