package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// checkReplaceable refuses to put an export in the place of something that is worth more.
func checkReplaceable(app core.App, path string) error {
	earlier, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if !earlier.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file; without a name, the export goes to standard output", path)
	}
	for _, name := range []string{databaseFile, databaseFile + "-wal", databaseFile + "-shm", "auxiliary.db", keys.FileName} {
		if own, err := os.Stat(filepath.Join(app.DataDir(), name)); err == nil && os.SameFile(own, earlier) {
			return fmt.Errorf("%s is the data folder's own %s; name the file to write, and the folder with --dir", path, name)
		}
	}

	// A dry run with a mistyped --dir leaves just such a folder behind.
	anyone, err := store.First(app, store.Column[bool], "SELECT EXISTS (SELECT 1 FROM "+user.Collection+")")
	if err == nil && !anyone && earlier.Size() > 0 {
		err = fmt.Errorf("%s holds no accounts, so %s stays as it is; see that --dir names the server's folder, or export to a new file", app.DataDir(), path)
	}
	return err
}

// writePrivately makes a file that only its owner can read. An earlier one is
// replaced only by a whole export.
func writePrivately(path string, write func(io.Writer) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.part") // mode 0600
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("no file can be made in %s: %w", filepath.Dir(path), cause.Err)
	} else if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}
