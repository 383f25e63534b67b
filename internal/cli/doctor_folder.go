package cli

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/schema"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/migrations"
)

// folderApp is PocketBase alone, for the same folder.
func folderApp(main core.App) core.App {
	return core.NewBaseApp(core.BaseAppConfig{DataDir: main.DataDir(), EncryptionEnv: main.EncryptionEnv(), DBConnect: new(store.Connector).Connect})
}

// checkFolder opens the folder, and reports whether it could.
func checkFolder(r *report, app core.App) bool {
	dir := app.DataDir()
	database, err := os.OpenFile(filepath.Join(dir, databaseFile), os.O_RDWR, 0)
	if errors.Is(err, fs.ErrNotExist) {
		r.fix("%s has no data.db. Name the server's folder with --dir, or start the server once to make it.", dir)
		return false
	}
	if err == nil {
		err = errors.Join(database.Close(), tryWriting(dir))
	}
	if err != nil {
		r.fix("%v. The user that runs Miftah must be able to write to %s and all in it.", err, dir)
		return false
	}

	folder, _ := os.Stat(dir) // its file has just been opened
	file, _ := os.Stat(database.Name())
	if othersMayRead(file) && folder.Mode().Perm()&0o011 != 0 {
		r.fix("Other users of this machine can read the database. Run: chmod 700 %s", dir)
	}
	if free, needed := freeSpace(dir), 2*uint64(file.Size())+100<<20; free < needed {
		r.fix("The disk has %d MiB free. Make that %d or more, so that a backup fits.", free>>20, needed>>20)
	}

	if f, err := peek(dir); err == nil && f.behind { // opening it would migrate it
		r.note("An older PocketBase wrote this folder. The next start migrates it, with no way back: take a backup first.")
		return false
	}
	verdict := ""
	if err = app.Bootstrap(); err == nil {
		verdict, err = store.First(app, store.Column[string], "PRAGMA quick_check(1)")
	}
	if err == nil && verdict != "ok" {
		err = errors.New(verdict)
	}
	if err != nil {
		r.fix("The database cannot be read: %v. If it is damaged, restore a backup.", err)
		return false
	}
	r.ok("%s can be written to, and its database is sound.", dir)
	if err := checkSchema(r, app); err != nil {
		r.fix("The collections cannot be read: %v.", err)
	}
	return true
}

func tryWriting(dir string) error {
	probe, err := os.CreateTemp(dir, ".doctor-*")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func checkSchema(r *report, app core.App) error {
	if n, err := app.CountRecords(core.CollectionNameSuperusers, dbx.Not(dbx.HashExp{"email": core.DefaultInstallerEmail})); err == nil && n == 0 {
		r.note("Nobody can open the dashboard. Run: miftah superuser upsert EMAIL PASSWORD")
	}
	if !app.HasTable("_tokens") {
		r.note("Only PocketBase has used this folder. The next start adopts it: take a backup, and read docs/guides/pocketbase.md first.")
		return nil
	}
	if pending, err := migrations.Pending(app); pending || err != nil {
		r.note("The folder is of another release. The next start migrates it, with no way back: take a backup first.")
		return err
	}

	ours, err := schema.Load(app)
	if err != nil {
		return err
	}
	damage, err := ours.Check(app)
	if err != nil {
		return err
	}
	for _, d := range damage {
		if d.Repairable() {
			r.fix("The database lacks %s. Restart the server, which restores it.", d.What)
		} else {
			r.fix("The database lacks %s. Restore a backup, or import the collections of a new data folder.", d.What)
		}
	}
	if len(damage) == 0 {
		r.ok("Miftah's collections, indexes and triggers are all there.")
	}
	for _, name := range ours.Unfilled(app, user.Collection) {
		r.note("Your field users.%s is required, so every sign-up fails unless an OnSignUp hook sets it.", name)
	}
	return nil
}
