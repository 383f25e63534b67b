package migrations

import "github.com/pocketbase/pocketbase/core"

const factorTables = `
CREATE TABLE _totp (
	user      TEXT PRIMARY KEY NOT NULL REFERENCES users (id) ON DELETE CASCADE,
	sealed    BLOB NOT NULL,
	last_step INTEGER NOT NULL -- the latest 30 seconds whose code was used
) WITHOUT ROWID;

CREATE TABLE _recovery_codes (
	user TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
	hash BLOB NOT NULL,
	PRIMARY KEY (user, hash)
) WITHOUT ROWID;

CREATE TABLE _passkeys (
	id            TEXT PRIMARY KEY NOT NULL,
	user          TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
	credential_id BLOB NOT NULL UNIQUE,
	credential    TEXT NOT NULL, -- its public key, flags and counter, as JSON
	name          TEXT NOT NULL,
	two_step      BOOLEAN NOT NULL,
	created       TEXT NOT NULL,
	last_used     TEXT NOT NULL DEFAULT ''
);
CREATE INDEX idx_passkeys_user ON _passkeys (user);

CREATE TABLE _wrong_steps (user TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE, created TEXT NOT NULL);
CREATE INDEX idx_wrong_steps_user ON _wrong_steps (user, created);
CREATE INDEX idx_wrong_steps_created ON _wrong_steps (created);

CREATE TABLE _undo ( -- how an account was reached before a session that was not fresh changed that
	user        TEXT PRIMARY KEY NOT NULL REFERENCES users (id) ON DELETE CASCADE,
	phone       TEXT NOT NULL,
	phone_at    TEXT NOT NULL,
	phone_key   TEXT NOT NULL, -- what a reset looks up; empty if none reaches the copy this way
	email       TEXT NOT NULL,
	email_at    TEXT NOT NULL,
	email_key   TEXT NOT NULL,
	username    TEXT NOT NULL,
	password    TEXT NOT NULL,
	expires_at  TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX idx_undo_phone ON _undo (phone_key);
CREATE INDEX idx_undo_email ON _undo (email_key);
CREATE INDEX idx_undo_expires ON _undo (expires_at);
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		users, err := app.FindCollectionByNameOrId(usersCollectionID)
		if err != nil {
			return err
		}
		users.Fields.Add(&core.BoolField{
			Name: "two_step",
			Help: "Signing in takes a second step. Only its owner can switch it on. Switching it off removes every factor, and tells them.",
		})
		if err := app.Save(users); err != nil {
			return err
		}
		_, err = app.DB().NewQuery(factorTables).Execute()
		return err
	}, nil)
}
