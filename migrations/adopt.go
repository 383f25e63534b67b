package migrations

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"

	"github.com/miftah-auth/miftah/internal/storage/schema"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// adopt takes over a folder that only PocketBase has had, be it a minute old.
// It runs the first migration itself, since that one expects a stock, empty users.
func adopt(app core.App, have, want *schema.Schema) error {
	if err := readyUsers(app); err != nil {
		return err
	}
	moved, err := schema.MakeRoom(app, have, want)
	if err != nil {
		return err
	}
	users, err := app.FindCollectionByNameOrId(usersCollectionID)
	if err != nil {
		return err
	}
	logins, notes := users.PasswordAuth.IdentityFields, adoptionNotes(users, moved)

	for _, name := range moved {
		allowEmpty(users, name)
	}
	for _, stock := range have.Collection("users").Fields {
		if name := stock.GetName(); name != "avatar" && users.Fields.GetByName(name) == nil {
			stock.SetId("")
			users.Fields.Add(stock)
		}
	}
	users.Fields.Add(&core.NumberField{Name: "number"})
	if err := app.Save(users); err != nil {
		return fmt.Errorf("the collection users: %w", err)
	}
	if err := numberAccounts(app); err != nil {
		return err
	}
	if err := runAccountsMigration(app, users.Fields, have.Collection("users").Fields); err != nil {
		return err
	}
	if err := openAccounts(app, logins, moved); err != nil {
		return err
	}

	if scripts, _ := fs.Glob(os.DirFS(filepath.Join(app.DataDir(), "..")), "pb_hooks/*.pb.[jt]s"); len(scripts) > 0 { // the pattern is sound
		notes = append(notes, "Miftah does not run pb_hooks, so whatever those scripts check or refuse is now let through. Write them in Go.")
	}
	for _, name := range want.Unfilled(app, "users") {
		notes = append(notes, "Your field users."+name+" is required, so every sign-up fails unless an OnSignUp hook sets it.")
	}
	if n, err := app.CountRecords(users); n == 0 || err != nil {
		return err
	}
	for _, note := range notes {
		if err := schema.Note(app, note); err != nil {
			return err
		}
	}
	return nil
}

// readyUsers refuses a users collection that cannot be ours, and drops the stock avatar if nothing uses it.
func readyUsers(app core.App) error {
	users, err := app.FindCollectionByNameOrId(usersCollectionID)
	if err != nil {
		if app.HasTable("users") {
			return errors.New("users is not the collection that PocketBase made, whose id is " + usersCollectionID +
				": rename it to keep it beside Miftah's, and bring its accounts over with miftah import")
		}
		return app.Save(core.NewAuthCollection("users", usersCollectionID))
	}
	switch {
	case users.Name != "users":
		return fmt.Errorf("the collection users has been renamed to %s: name it users again", users.Name)
	case users.MFA.Enabled:
		return errors.New("PocketBase's MFA is on for users, and Miftah's APIs would let a password alone in: switch it off first")
	}

	if _, isFile := users.Fields.GetByName("avatar").(*core.FileField); !isFile {
		return nil
	}
	used, err := store.First(app, store.Column[bool], `SELECT EXISTS (SELECT 1 FROM users WHERE avatar NOT IN ('', '[]'))
		OR EXISTS (SELECT 1 FROM _collections WHERE instr(concat(listRule, viewRule, createRule, updateRule, deleteRule, indexes,
			options ->> 'viewQuery', options ->> 'authRule', options ->> 'manageRule'), 'avatar'))`)
	if used || err != nil {
		return err
	}
	users.Fields.RemoveByName("avatar")
	return app.Save(users)
}

// allowEmpty lets a sign-up leave out a renamed field, whose new name no app knows.
func allowEmpty(users *core.Collection, name string) {
	switch field := users.Fields.GetByName(name).(type) {
	case *core.TextField:
		field.Required = false
	case *core.SelectField:
		field.Required = false
	case *core.NumberField:
		field.Required = false
	case *core.DateField:
		field.Required = false
	case *core.RelationField:
		field.Required = false
	case *core.FileField:
		field.Required = false
	}
	for i, index := range users.Indexes {
		if parsed := dbutils.ParseIndex(index); parsed.Unique && parsed.Where == "" && len(parsed.Columns) == 1 && parsed.Columns[0].Name == name {
			parsed.Where = fmt.Sprintf("`%s` NOT IN ('', 0)", name)
			users.Indexes[i] = parsed.Build()
		}
	}
}

// runAccountsMigration puts back, before each save, the fields that the migration leaves out.
func runAccountsMigration(app core.App, before, stock core.FieldsList) error {
	theirs := slices.DeleteFunc(slices.Clone(before), func(f core.Field) bool {
		return f.GetName() == "number" || stock.GetByName(f.GetName()) != nil
	})
	keep := app.OnCollectionUpdate(usersCollectionID).BindFunc(func(e *core.CollectionEvent) error {
		// A column goes with its field's id, which is made from a name that one of theirs may once have had.
		for _, field := range e.Collection.Fields {
			if old := before.GetByName(field.GetName()); old != nil {
				field.SetId(old.GetId())
			} else if before.GetById(field.GetId()) != nil {
				field.SetId(field.GetId() + "m")
			}
		}
		e.Collection.Fields.Add(theirs...)
		return e.Next()
	})
	defer app.OnCollectionUpdate().Unbind(keep)

	all := ours()
	if err := all[slices.IndexFunc(all, func(m *core.Migration) bool { return m.File == accountsFile })].Up(app); err != nil {
		return fmt.Errorf("the collection users: %w", err)
	}
	return store.Exec(app, "INSERT INTO _migrations (file, applied) VALUES (?, unixepoch() * 1000000)", accountsFile)
}
