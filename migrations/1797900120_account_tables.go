package migrations

import "github.com/pocketbase/pocketbase/core"

const accountTables = `
CREATE TABLE _last_codes ( -- of pending accounts, kept for longer than the codes
	user TEXT PRIMARY KEY NOT NULL REFERENCES users (id) ON DELETE CASCADE,
	sent TEXT NOT NULL
) WITHOUT ROWID;
INSERT INTO _last_codes (user, sent)
	SELECT users.id, max(outbox.created) FROM outbox CROSS JOIN users ON users.phone = outbox.recipient OR users.email = outbox.recipient
	WHERE +users.status = 'pending' GROUP BY users.id;

CREATE TABLE _notices (user TEXT NOT NULL, kind TEXT NOT NULL, recipient TEXT NOT NULL, created TEXT NOT NULL);
CREATE INDEX idx_notices_user ON _notices (user, created);
CREATE INDEX idx_notices_created ON _notices (created);

CREATE TABLE _tickets (
	id         BLOB PRIMARY KEY NOT NULL, -- a keyed hash of its kind and its name
	kind       TEXT NOT NULL,
	seq        INTEGER NOT NULL,
	user       TEXT NOT NULL,
	sealed     BLOB NOT NULL,
	expires_at TEXT NOT NULL
);
CREATE INDEX idx_tickets_kind ON _tickets (kind, seq);
CREATE INDEX idx_tickets_user ON _tickets (user) WHERE user != '';
CREATE INDEX idx_tickets_expires ON _tickets (expires_at);
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(accountTables).Execute()
		return err
	}, nil)
}
