package migrations

import "github.com/pocketbase/pocketbase/core"

// Tokens and codes are plain tables, not collections, so that no dashboard or
// API rule can show their hashes.
const sessionTables = `
CREATE TABLE _tokens (
	id         TEXT PRIMARY KEY NOT NULL, -- a JWT's jti, or the SHA-256 hex of an opaque secret
	session    TEXT NOT NULL REFERENCES sessions (id) ON DELETE CASCADE,
	kind       TEXT NOT NULL,
	number     INTEGER NOT NULL DEFAULT 0, -- what stands before the | of an id|secret token
	name       TEXT NOT NULL DEFAULT '',
	expires_at TEXT NOT NULL DEFAULT '',
	spent_at   TEXT NOT NULL DEFAULT ''
) WITHOUT ROWID;
CREATE INDEX idx_tokens_session ON _tokens (session, spent_at);
CREATE INDEX idx_tokens_spent ON _tokens (spent_at) WHERE spent_at != '';

CREATE TABLE _codes (
	id          TEXT PRIMARY KEY NOT NULL,
	destination TEXT NOT NULL,
	purpose     TEXT NOT NULL,
	scope       TEXT NOT NULL,
	user        TEXT NOT NULL,
	hash        BLOB NOT NULL,
	guesses     INTEGER NOT NULL DEFAULT 0,
	created     TEXT NOT NULL,
	expires_at  TEXT NOT NULL,
	UNIQUE (destination, purpose, scope)
);
CREATE INDEX idx_codes_user ON _codes (user);
CREATE INDEX idx_codes_expires ON _codes (expires_at);

CREATE TABLE _code_sends (destination TEXT NOT NULL, purpose TEXT NOT NULL, created TEXT NOT NULL);
CREATE INDEX idx_code_sends_destination ON _code_sends (destination, created);
CREATE INDEX idx_code_sends_created ON _code_sends (created);

CREATE TABLE _displaced (
	identifier TEXT NOT NULL,
	class      TEXT NOT NULL,
	password   TEXT NOT NULL,
	created    TEXT NOT NULL,
	expires_at TEXT NOT NULL,
	UNIQUE (identifier, class)
);
CREATE INDEX idx_displaced_expires ON _displaced (expires_at);

CREATE TABLE _counters (name TEXT PRIMARY KEY NOT NULL, value INTEGER NOT NULL) WITHOUT ROWID;
`

// _changes names the accounts whose cached sessions are out of date. Triggers
// fill it, so that it also learns of other processes and of plain SQL.
const changeLog = `
CREATE TABLE _changes (seq INTEGER PRIMARY KEY, user TEXT NOT NULL);
CREATE TRIGGER changes_pruned AFTER INSERT ON _changes BEGIN
	DELETE FROM _changes WHERE seq <= new.seq - 4096;
END;

CREATE TRIGGER users_updated AFTER UPDATE ON users BEGIN INSERT INTO _changes (user) VALUES (old.id); END;
CREATE TRIGGER users_deleted AFTER DELETE ON users BEGIN INSERT INTO _changes (user) VALUES (old.id); END;
CREATE TRIGGER media_updated AFTER UPDATE ON media BEGIN INSERT INTO _changes (user) VALUES (old.user); END;

CREATE TRIGGER sessions_updated AFTER UPDATE OF id, user, api, method, created, expires_at ON sessions BEGIN
	INSERT INTO _changes (user) VALUES (old.user);
END;
CREATE TRIGGER sessions_deleted AFTER DELETE ON sessions BEGIN INSERT INTO _changes (user) VALUES (old.user); END;

CREATE TRIGGER tokens_updated AFTER UPDATE ON _tokens BEGIN
	INSERT INTO _changes (user) SELECT user FROM sessions WHERE id = old.session;
END;
CREATE TRIGGER tokens_deleted AFTER DELETE ON _tokens WHEN old.spent_at = '' BEGIN
	INSERT INTO _changes (user) SELECT user FROM sessions WHERE id = old.session;
END;
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		devices := newDevicesCollection()
		if err := app.Save(devices); err != nil {
			return err
		}
		if err := app.Save(newSessionsCollection(devices.Id)); err != nil {
			return err
		}
		_, err := app.DB().NewQuery(sessionTables + changeLog).Execute()
		return err
	}, nil)
}

func newDevicesCollection() *core.Collection {
	c := core.NewBaseCollection("devices")
	c.Fields.Add(
		&core.RelationField{
			Name: "user", CollectionId: usersCollectionID, Required: true, CascadeDelete: true, MaxSelect: 1,
			Help: "Whoever signed in on the device last.",
		},
		&core.SelectField{Name: "type", Presentable: true, MaxSelect: 1, Values: []string{"android", "ios", "huawei", "web"}},
		&core.BoolField{Name: "status", Help: "On while its session lasts. Push only to devices that are on."},
		&core.TextField{Name: "device_token", Required: true, Max: 4096, Help: "The push token, from Firebase, APNs or Huawei."},
		&core.TextField{Name: "agent_token", Presentable: true, Max: 512, Help: "What the app calls the device, or else its User-Agent."},
		&core.AutodateField{Name: "created", OnCreate: true},
		&core.AutodateField{Name: "updated", OnCreate: true, OnUpdate: true},
	)
	c.AddIndex("idx_devices_token", true, "`device_token`", "")
	c.AddIndex("idx_devices_user", false, "`user`", "")
	c.AddIndex("idx_devices_off", false, "`updated`", "`status` = FALSE")
	return c
}

func newSessionsCollection(devicesID string) *core.Collection {
	c := core.NewBaseCollection("sessions")
	c.Fields.Add(
		&core.RelationField{
			Name: "user", CollectionId: usersCollectionID, Required: true, CascadeDelete: true, MaxSelect: 1,
			Help: "Delete this row to sign them out of it at once.",
		},
		&core.TextField{Name: "api", Help: "The door through which the session was opened."},
		&core.TextField{Name: "method", Help: "password, code, sign_up, oauth2, impersonation or import."},
		&core.TextField{Name: "device_type"},
		&core.RelationField{Name: "device", CollectionId: devicesID, MaxSelect: 1, Help: "The push token, if the app gave one."},
		&core.TextField{Name: "ip", Help: "The address at sign-in."},
		&core.TextField{Name: "user_agent"},
		&core.DateField{Name: "last_used", Help: "To within five minutes."},
		&core.DateField{Name: "expires_at", Help: "A fixed end, if it has one. Idle and old sessions end too."},
		&core.AutodateField{Name: "created", OnCreate: true},
	)
	c.AddIndex("idx_sessions_user", false, "`user`", "")
	c.AddIndex("idx_sessions_device", false, "`device`", "")
	c.AddIndex("idx_sessions_last_used", false, "`last_used`", "")
	c.AddIndex("idx_sessions_created", false, "`created`", "")
	c.AddIndex("idx_sessions_expires", false, "`expires_at`", "`expires_at` != ''")
	return c
}
