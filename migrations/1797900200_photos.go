package migrations

import "github.com/pocketbase/pocketbase/core"

// _former_avatars names the images that an account has replaced or removed, and
// _unstripped those whose files still hold their metadata.
const photoTables = `
CREATE TABLE _former_avatars (id TEXT PRIMARY KEY NOT NULL) WITHOUT ROWID;
CREATE TRIGGER avatar_changed AFTER UPDATE OF avatar ON users WHEN old.avatar != new.avatar AND old.avatar != '' BEGIN
	INSERT INTO _former_avatars (id) SELECT id FROM media WHERE id = old.avatar ON CONFLICT DO NOTHING;
END;

CREATE TABLE _unstripped (id TEXT PRIMARY KEY NOT NULL) WITHOUT ROWID;
INSERT INTO _unstripped (id) SELECT id FROM media;

CREATE TRIGGER media_deleted AFTER DELETE ON media BEGIN
	DELETE FROM _former_avatars WHERE id = old.id;
	DELETE FROM _unstripped WHERE id = old.id;
END;
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		_, err := app.DB().NewQuery(photoTables).Execute()
		return err
	}, nil)
}
