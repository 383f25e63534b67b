package migrations

import "github.com/pocketbase/pocketbase/core"

// _names is the index of the words in accounts' names, by their number. Folding
// a name takes Go, so the triggers only note in _unindexed whose entry is out of
// date, and work in any program that writes to the database. A search can skip
// only whole pages of a common word's accounts, so the pages are small.
const nameTables = `
CREATE VIRTUAL TABLE _names USING fts5 (terms, content = '', contentless_delete = 1, detail = none, tokenize = "ascii tokenchars '+#'");
INSERT INTO _names (_names, rank) VALUES ('pgsz', 200);

CREATE TABLE _unindexed (number INTEGER PRIMARY KEY);
INSERT INTO _unindexed (number) SELECT CAST(number AS INTEGER) FROM users WHERE TRUE ORDER BY number ON CONFLICT DO NOTHING;

CREATE TRIGGER name_added AFTER INSERT ON users BEGIN
	INSERT INTO _unindexed (number) VALUES (CAST(new.number AS INTEGER)) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER name_changed AFTER UPDATE ON users
WHEN (old.number, old.name, old.surname, old.role, old.status, old.is_banned, old.deleted_at)
	!= (new.number, new.name, new.surname, new.role, new.status, new.is_banned, new.deleted_at) BEGIN
	INSERT INTO _unindexed (number) VALUES (CAST(old.number AS INTEGER)), (CAST(new.number AS INTEGER)) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER name_removed AFTER DELETE ON users BEGIN
	INSERT INTO _unindexed (number) VALUES (CAST(old.number AS INTEGER)) ON CONFLICT DO NOTHING;
END;
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(nameTables).Execute()
		return err
	}, nil)
}
