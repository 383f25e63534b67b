package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/config"
)

// Senders is the outbox, as the doctor sees it.
type Senders interface {
	Route(to string) (name string, providers []string)
	Warnings() []string
	Reach(ctx context.Context) map[string]error
}

// Deployment builds the parts that the doctor looks at, as the server would.
type Deployment struct {
	Config  func() (*config.Config, error)
	Senders func(app core.App, cfg *config.Config) (Senders, error)
}

// Doctor is "miftah doctor".
func Doctor(app core.App, d Deployment) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Checks the settings, the senders and the data folder, and says what to do",
		Long: "Checks a deployment, and fails if something must be fixed. Run it as the server's user, with the server's settings.\n" +
			"It connects to each sender that is set up, but sends no message. It neither makes nor migrates a data folder.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			r := &report{out: cmd.OutOrStdout()}
			return errors.Join(examine(cmd.Context(), r, app, d), r.verdict())
		},
	}
	// Starting the app would stop at the first bad setting, and make a folder or a secret that is missing.
	return withoutStart(app, cmd)
}

func examine(ctx context.Context, r *report, main core.App, d Deployment) error {
	r.section("Settings")
	cfg := checkSettings(r, d.Config)

	r.section("Data folder")
	app := folderApp(main)
	opened := checkFolder(r, app)

	if cfg != nil {
		r.section("Secret")
		checkSecret(r, app, cfg, opened)
		r.section("Routes and senders")
		if senders, err := d.Senders(app, cfg); err != nil {
			r.fix("%v", err)
		} else {
			checkSenders(ctx, r, senders)
		}
	}
	if opened {
		r.section("Proxy")
		checkProxy(r, app)
		r.section("Backups")
		checkBackups(r, app)
	}
	return errors.Join(app.OnTerminate().Trigger(&core.TerminateEvent{App: app}), app.ClearBootstrap())
}

// report prints each finding as it is made.
type report struct {
	out             io.Writer
	problems, notes int
}

func (r *report) section(title string) { fmt.Fprintln(r.out, title) }

func (r *report) line(mark, format string, args ...any) {
	fmt.Fprintf(r.out, "  %-5s %s\n", mark, fmt.Sprintf(format, args...))
}

func (r *report) ok(format string, args ...any) { r.line("ok", format, args...) }

// note is for what may be meant.
func (r *report) note(format string, args ...any) {
	r.notes++
	r.line("note", format, args...)
}

func (r *report) fix(format string, args ...any) {
	r.problems++
	r.line("FIX", format, args...)
}

func (r *report) verdict() error {
	if r.problems > 0 {
		return fmt.Errorf("%d to fix, and %d to note", r.problems, r.notes)
	}
	fmt.Fprintf(r.out, "Nothing to fix, and %d to note.\n", r.notes)
	return nil
}
