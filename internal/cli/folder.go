package cli

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/migrations"
)

const databaseFile = "data.db"

// folder is what a data folder is, before anything has started on it.
type folder struct {
	ours   bool // Miftah has set it up
	theirs bool // only PocketBase has had it, and it holds accounts or collections
	behind bool // a start would run PocketBase's own migrations
}

// peek only reads, whereas starting the app makes, adopts and migrates.
func peek(dir string) (f folder, err error) {
	path := filepath.Join(dir, databaseFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	db, err := sql.Open("sqlite", path+"?_pragma=busy_timeout(10000)&_pragma=query_only(ON)")
	if err != nil {
		return f, err
	}
	exists := func(query string, args ...any) (found bool) {
		if err == nil {
			err = db.QueryRow("SELECT EXISTS (SELECT 1 FROM "+query+")", args...).Scan(&found)
		}
		return found
	}
	hasTable := func(name string) bool { return exists("sqlite_master WHERE name = ?", name) }

	if system := core.SystemMigrations.Items(); hasTable("_collections") {
		f.ours = hasTable("_schema") || hasTable("_tokens") && hasTable("_counters")
		f.theirs = !f.ours && (exists("_collections WHERE NOT system AND name != 'users'") || hasTable("users") && exists("users"))
		f.behind = !exists("_migrations WHERE file = ?", system[len(system)-1].File)
	}
	if err != nil {
		err = fmt.Errorf("%s cannot be read: %w", path, err)
	}
	return f, errors.Join(err, db.Close())
}

// leaveAdoptionToServe keeps a command off a folder that PocketBase is using. Adoption
// has no way back, and only the server tells what it has changed.
func leaveAdoptionToServe(e *core.BootstrapEvent) (folder, error) {
	f, err := peek(e.App.DataDir())
	if err == nil && f.theirs {
		err = fmt.Errorf("only PocketBase has used %s; to adopt it, read docs/guides/pocketbase.md and start the server on it once", e.App.DataDir())
	}
	return f, err
}

func withoutAdoption(app core.App, cmd *cobra.Command) *cobra.Command {
	beforeStart(app, cmd, func(e *core.BootstrapEvent) error {
		if _, err := leaveAdoptionToServe(e); err != nil {
			return err
		}
		return e.Next()
	})
	return cmd
}

// announceUpgrade is for a command that would otherwise only read.
func announceUpgrade(app core.App, cmd *cobra.Command) error {
	if !app.HasTable("_tokens") {
		return nil
	}
	pending, err := migrations.Pending(app)
	if pending {
		cmd.PrintErrf("%s is of an earlier release, and is migrated first.\n", app.DataDir())
	}
	return err
}
