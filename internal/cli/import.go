package cli

import (
	"context"
	"errors"
	"os"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/transfer"
)

var errImportInterrupted = errors.New("the import was interrupted; what it wrote is kept, and the same command finishes the job")

// Import is "miftah import users" and "miftah import tokens".
func Import(app core.App, open func() (transfer.Deps, error)) *cobra.Command {
	return withoutAdoption(app, transferGroup("import", "Moves users and their tokens in from Laravel, Django, Firebase, Supabase or another Miftah",
		importUsers(app, open), importTokens(app, open)))
}

func importUsers(app core.App, open func() (transfer.Deps, error)) *cobra.Command {
	var opts transfer.UserOptions
	cmd := importCommand(app, open, &opts.Options, func(ctx context.Context, c transfer.Deps) error {
		return transfer.ImportUsers(ctx, c, opts)
	})
	cmd.Use, cmd.Short = "users FILE", "Imports a users table from CSV, JSON, an SQL dump or .xlsx, with its ids and password hashes"
	cmd.Example = "miftah import users users.csv --dry-run\nmiftah import users users.csv --map mobile=phone --role manager=admin\n" +
		"miftah import users accounts.json --firebase-hash hash.txt"

	flags := cmd.Flags()
	flags.StringVar(&opts.Inactive, "inactive", "", "the `status` of inactive accounts: pending or disabled (default: pending for a mobile table)")
	flags.StringSliceVar(&opts.Proven, "proven", nil, "`what` the old system proved for everyone: phone, email, or none to distrust is_active")
	flags.StringSliceVar(&opts.Roles, "role", nil, "what a role means, as `THEIRS=OURS`: user, customer, provider or admin")
	flags.StringSliceVar(&opts.Countries, "country", nil, "the country of a phone_code, as `THEIRS=SY`; alone, that of numbers without a code")
	flags.StringSliceVar(&opts.Statuses, "status", nil, "what a status means, as `THEIRS=OURS`: active, inactive, pending, disabled, banned or deleted")
	flags.BoolVar(&opts.DialCodes, "dial-codes", false, "read a number such as 4915123456789 as one that has lost its plus")
	flags.StringVar(&opts.FirebaseHash, "firebase-hash", "", "the `file` with a Firebase project's password hash parameters, as its console shows them")
	flags.StringVar(&opts.AdminIf, "admin-if", "", "make an admin of each row in which this `column` is true, such as is_superuser")
	return cmd
}

func importTokens(app core.App, open func() (transfer.Deps, error)) *cobra.Command {
	var opts transfer.TokenOptions
	cmd := importCommand(app, open, &opts.Options, func(ctx context.Context, c transfer.Deps) error {
		return transfer.ImportTokens(ctx, c, opts)
	})
	cmd.Use, cmd.Short = "tokens FILE", "Imports Sanctum's personal_access_tokens, so that imported users stay signed in"
	cmd.Example = "miftah import tokens personal_access_tokens.csv --api v1"
	cmd.Flags().StringVar(&opts.API, "api", "basic", "the `API` whose rules the tokens follow: basic, syrian or v1")
	cmd.Flags().StringVar(&opts.Model, "model", "", "the users' tokenable_type, if that `class` is not App\\Models\\User")
	return cmd
}

func importCommand(app core.App, open func() (transfer.Deps, error), opts *transfer.Options, run func(context.Context, transfer.Deps) error) *cobra.Command {
	cmd := &cobra.Command{
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if opts.DryRun {
				if err := announceUpgrade(app, cmd); err != nil {
					return err
				}
			}
			bar := newProgressBar(cmd.ErrOrStderr())
			defer bar.clear()
			opts.Path, opts.Summary, opts.Problems, opts.Progress = args[0], cmd.OutOrStdout(), cmd.ErrOrStderr(), bar.show
			return interruptible(cmd.Context(), app, open, errImportInterrupted, run)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&opts.DryRun, "dry-run", false, "check everything and write nothing")
	flags.BoolVar(&opts.SkipInvalid, "skip-invalid", false, "import the sound rows even if others are invalid")
	flags.StringSliceVar(&opts.Map, "map", nil, "what a column means, as `THEIRS=OURS`; THEIRS=- ignores it")
	flags.StringVar(&opts.Table, "table", "", "the `name` of the table, sheet or Django model, in a file that holds several")
	flags.StringVar(&opts.Encoding, "encoding", "", "the `name` of the file's encoding, such as windows-1256, if it cannot be told")
	flags.StringVar(&opts.Delimiter, "delimiter", "", "the `character` between cells, or tab, if it cannot be told")
	flags.StringVar(&opts.DateOrder, "date-order", "", "the `order` in a date such as 01/02/2024: dmy or mdy")
	return cmd
}

// transferGroup fails without a subcommand, so that a script notices a mistyped one.
func transferGroup(name, short string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return errors.Join(cmd.Help(), errors.New("say what to "+name))
		},
	}
	group.SetErr(os.Stderr) // PocketBase's root command discards it
	group.AddCommand(commands...)
	return group
}
