package cli

import (
	"context"
	"errors"
	"math"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/transfer"
)

// interruptible runs long work that Ctrl-C must stop cleanly. On a signal
// PocketBase stops waiting for the command, closes the database and reports
// success, so the work is ended, and its error told, from the terminate hook.
func interruptible(
	ctx context.Context, app core.App, open func() (transfer.Deps, error), interrupted error, run func(context.Context, transfer.Deps) error,
) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan struct{})
	defer close(done)

	var result error
	app.OnTerminate().Bind(&hook.Handler[*core.TerminateEvent]{Priority: math.MinInt32, Func: func(e *core.TerminateEvent) error {
		cancel()
		<-done
		err := e.Next()
		if errors.Is(err, result) { // the command ended by itself
			return err
		}
		return errors.Join(result, err)
	}})

	c, result := open()
	if result == nil {
		result = run(ctx, c)
	}
	if result != nil && ctx.Err() != nil {
		result = interrupted
	}
	return result
}
