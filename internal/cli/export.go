package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/transfer"
)

var errExportInterrupted = errors.New("the export was interrupted before its end; run the command again")

// Export is "miftah export users".
func Export(app core.App, open func() (transfer.Deps, error)) *cobra.Command {
	var (
		opts   transfer.ExportOptions
		format string
	)
	users := &cobra.Command{
		Use:     "users [FILE]",
		Short:   "Writes every account to a file or standard output, in a form that import reads back",
		Example: "miftah export users users.csv\nmiftah export users --format jsonl --with-hashes | gzip > users.jsonl.gz",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			path := strings.Join(args, "")
			if opts.JSONLines, err = wantsJSONLines(format, path); err != nil {
				return err
			}
			return interruptible(cmd.Context(), app, open, errExportInterrupted, func(ctx context.Context, c transfer.Deps) error {
				return exportUsers(ctx, cmd, c, path, opts)
			})
		},
	}
	users.Flags().StringVar(&format, "format", "", "csv or jsonl (default: by the file's name, else csv)")
	users.Flags().BoolVar(&opts.Hashes, "with-hashes", false, "include the password hashes")
	group := transferGroup("export", "Writes the accounts out", users)
	needDataFolder(app, group)
	return group
}

// needDataFolder stops a command before the app makes a data folder for it.
func needDataFolder(app core.App, group *cobra.Command) {
	beforeStart(app, group, func(e *core.BootstrapEvent) error {
		if _, err := os.Stat(filepath.Join(e.App.DataDir(), "data.db")); errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s is no data folder, since it has no data.db; name the server's own with --dir", e.App.DataDir())
		}
		return e.Next()
	})
}

func wantsJSONLines(format, path string) (bool, error) {
	switch strings.ToLower(format) {
	case "csv":
		return false, nil
	case "jsonl":
		return true, nil
	case "":
		extension := strings.ToLower(filepath.Ext(path))
		return extension == ".jsonl" || extension == ".ndjson" || extension == ".json", nil
	}
	return false, fmt.Errorf("--format is csv or jsonl, not %q", format)
}

func exportUsers(ctx context.Context, cmd *cobra.Command, c transfer.Deps, path string, opts transfer.ExportOptions) (err error) {
	var result transfer.Exported
	write := func(to io.Writer) (err error) {
		result, err = transfer.ExportUsers(ctx, c, to, opts)
		return err
	}
	if path == "" || path == "-" {
		err = write(cmd.OutOrStdout())
	} else {
		err = writePrivately(path, write)
	}
	if err != nil {
		return err
	}

	cmd.PrintErrf("Exported users: %d.\n", result.Users)
	if !opts.Hashes {
		cmd.PrintErrln("Passwords are left out (--with-hashes).")
	}
	if len(result.LeftOut) > 0 {
		cmd.PrintErrf("Fields that no cell can hold are left out: %s.\n", strings.Join(result.LeftOut, ", "))
	}
	return nil
}

// writePrivately makes a file that only its owner can read. An earlier one is
// replaced only by a whole export.
func writePrivately(path string, write func(io.Writer) error) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file; without a name, the export goes to standard output", path)
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.part") // mode 0600
	if err != nil {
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
