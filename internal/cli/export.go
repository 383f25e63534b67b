package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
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
			if err := announceUpgrade(app, cmd); err != nil {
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
	beforeStart(app, group, needDataFolder)
	return group
}

// needDataFolder stops a command before the app makes a data folder for it.
func needDataFolder(e *core.BootstrapEvent) error {
	f, err := leaveAdoptionToServe(e)
	if err != nil {
		return err
	}
	if !f.ours {
		return fmt.Errorf("%s is no data folder of Miftah's; name the server's own with --dir", e.App.DataDir())
	}
	return e.Next()
}

func wantsJSONLines(format, path string) (bool, error) {
	switch strings.ToLower(format) {
	case "csv":
		return false, nil
	case "jsonl":
		return true, nil
	case "":
		extension := strings.ToLower(filepath.Ext(path))
		if extension == ".xlsx" || extension == ".xls" {
			return false, fmt.Errorf("an export is CSV or JSON Lines, so a spreadsheet would not open %s; name it .csv", path)
		}
		return extension == ".jsonl" || extension == ".ndjson" || extension == ".json", nil
	}
	return false, fmt.Errorf("--format is csv or jsonl, not %q", format)
}

func exportUsers(ctx context.Context, cmd *cobra.Command, c transfer.Deps, path string, opts transfer.ExportOptions) (err error) {
	var result transfer.Exported
	if path == "" || path == "-" {
		result, err = transfer.ExportUsers(ctx, c, cmd.OutOrStdout(), opts)
	} else if err = checkReplaceable(c.App, path); err == nil {
		err = writePrivately(path, func(to io.Writer) (err error) {
			result, err = transfer.ExportUsers(ctx, c, to, opts)
			return err
		})
	}
	if err != nil {
		return err
	}

	cmd.PrintErrf("Exported users: %d.\n", result.Users)
	if !opts.Hashes {
		cmd.PrintErrln("Passwords are left out (--with-hashes).")
	}
	if result.TwoStep > 0 {
		cmd.PrintErrf("Second factors are left out, so two-step would be off after an import. Accounts that have it on: %d.\n", result.TwoStep)
	}
	if len(result.LeftOut) > 0 {
		cmd.PrintErrf("Fields that no cell can hold are left out: %s.\n", strings.Join(result.LeftOut, ", "))
	}
	return nil
}
