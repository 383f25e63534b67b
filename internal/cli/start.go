package cli

import (
	"log/slog"
	"math"
	"os"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"
	"github.com/spf13/cobra"
)

// beforeStart runs around the app's start, if the command line names cmd or one of its subcommands.
// PocketBase starts the app before it runs any command, so it too reads os.Args.
func beforeStart(app core.App, cmd *cobra.Command, around func(e *core.BootstrapEvent) error) {
	app.OnBootstrap().Bind(&hook.Handler[*core.BootstrapEvent]{Priority: math.MinInt32, Func: func(e *core.BootstrapEvent) error {
		if found, _, err := cmd.Root().Find(os.Args[1:]); err == nil && (found == cmd || found.Parent() == cmd) {
			return around(e)
		}
		return e.Next()
	}})
}

// withoutStart runs a command with no settings read, and no data folder opened or made.
func withoutStart(app core.App, cmd *cobra.Command) *cobra.Command {
	beforeStart(app, cmd, func(*core.BootstrapEvent) error {
		slog.SetLogLoggerLevel(slog.LevelError) // or PocketBase warns that it has not started
		return nil
	})
	return cmd
}
