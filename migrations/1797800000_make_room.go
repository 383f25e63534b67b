package migrations

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/schema"
)

// sources tells our migrations from a developer's, which PocketBase keeps in the same list.
//
//go:embed 1*.go
var sources embed.FS

const (
	makeRoomFile = "1797800000_make_room.go"
	accountsFile = "1797800100_accounts.go"
)

// This step runs whenever a release brings migrations, before them and in their
// transaction. It changes nothing in a folder that is whole and has none of their names.
func init() {
	core.AppMigrations.Add(&core.Migration{
		File: makeRoomFile,
		Up: func(app core.App) error {
			if err := makeRoom(app); err != nil {
				return fmt.Errorf("the data folder stays as it was: %w", err)
			}
			return nil
		},
		ReapplyCondition: func(app core.App, _ *core.MigrationsRunner, _ string) (bool, error) {
			return Pending(app)
		},
	})
}

// Pending reports whether the data folder has yet to be migrated to this release.
func Pending(app core.App) (bool, error) {
	stored, err := schema.Load(app)
	return !slices.EqualFunc(stored.Migrations, ours(), func(file string, m *core.Migration) bool { return file == m.File }), err
}

func ours() []*core.Migration {
	return slices.DeleteFunc(slices.Clone(core.AppMigrations.Items()), func(m *core.Migration) bool {
		_, err := fs.Stat(sources, m.File)
		return err != nil || m.File == makeRoomFile
	})
}

func makeRoom(app core.App) error {
	have, want, err := schema.Rehearse(app, ours())
	if err != nil {
		return err
	}
	if err := want.Save(app); err != nil {
		return err
	}
	if !slices.Contains(have.Migrations, accountsFile) {
		return adopt(app, have, want)
	}

	restored, _ := have.Restore(app) // start-up names what is beyond repair
	for _, note := range restored {
		if err := schema.Note(app, note); err != nil {
			return err
		}
	}
	// A developer's own legacy_id, if it is text, serves the same end as ours.
	users, err := app.FindCollectionByNameOrId(usersCollectionID)
	if err != nil {
		return err
	}
	for i, c := range have.Collections {
		if own, isText := users.Fields.GetByName("legacy_id").(*core.TextField); isText && c.ID == users.Id {
			have.Collections[i].Fields.Add(&core.TextField{Name: own.Name})
		}
	}
	_, err = schema.MakeRoom(app, have, want)
	return err
}
