package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/tools/cron"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// lookEvery is how soon a node sees a new role, or a write by a command or another program.
const lookEvery = 50 * time.Millisecond

// hungAfter is how long a look at the mount may take.
const hungAfter = 2 * time.Second

// watcher keeps a node true to its mount.
type watcher struct {
	*Node
	readers int // the size of the pool, as the app set it

	seenMoves uint64
	shape     string // changes with the collections and the settings
	gated     []*cron.Job
}

func newWatcher(n *Node) *watcher {
	w := &watcher{Node: n, readers: 1}
	if pool, ok := n.opts.App.ConcurrentDB().(*dbx.DB); ok {
		w.readers = pool.DB().Stats().MaxOpenConnections
	}
	w.renewPools(n.Role())
	w.gateJobs()
	w.take(*n.sight.Load())
	return w
}

func (w *watcher) run(ctx context.Context) {
	for pause(ctx, lookEvery) {
		err := w.look()
		w.gateJobs()
		if err != nil {
			w.opts.App.Logger().Error("The node cannot follow its database", "error", err.Error())
			pause(ctx, time.Second)
		}
	}
}

func (w *watcher) look() error {
	old := w.sight.Load()
	w.mark(&w.looking)
	s, cause := w.mount.look()
	_, _ = w.position() // it counts a move, and the next look finds a mount that has gone
	w.looking.Store(0)
	if s.role != Primary {
		s.host = cmp.Or(s.host, old.host) // the name comes and goes while LiteFS reconnects
	}
	if s.role == Replica && s.file == nil {
		s = sight{role: Detached, host: s.host}
	}

	if s.role != old.role || s.file != nil && old.file != nil && !os.SameFile(s.file, old.file) {
		if cause != nil {
			w.opts.Say(cause.Error() + ".")
		}
		return w.change(s)
	}
	w.sight.Store(&s)
	if s.role == Detached {
		return nil
	}
	if s.role == Primary {
		w.leases.tick()
		return nil
	}
	return w.keepUp()
}

// change goes by way of Detached, so that no request meets half of the new role.
func (w *watcher) change(s sight) error {
	w.stepUntil.Store(0)
	if detached := (sight{role: Detached, host: s.host}); w.Role() != Detached {
		w.take(detached)
	}
	w.access.Store(&store.Access{Writable: s.role == Primary, Epoch: w.Access().Epoch + 1})
	w.renewPools(s.role)
	if s.role == Detached {
		// A read that met the mount's end goes on trying for ten seconds. This lets those in line behind it fail now.
		_, _ = store.First(w.opts.App, store.Column[int], "SELECT 1")
		return nil
	}

	w.duties.Forget()
	if err := w.reload(); err != nil {
		return err
	}
	w.take(s)
	w.opts.Say("This node is now " + s.role.Phrase() + ".")
	return nil
}

// Phrase names a role in a sentence.
func (r Role) Phrase() string {
	if r == Primary {
		return "the primary"
	}
	return "a replica"
}

func (w *watcher) take(s sight) {
	if s.role == Primary {
		w.leases.begin()
	}
	w.sight.Store(&s)
	w.duties.Take(s.role)
}

// renewPools closes the idle connections, which would keep a dead mount in use.
// A replica reads on one connection: a change is copied in only while nobody reads,
// and the reads of several connections can overlap for ever.
func (w *watcher) renewPools(role Role) {
	readers := w.readers
	if role == Replica {
		readers = 1
	}
	store.Renew(w.opts.App, readers)
}

// reload leaves settings that are the same alone, since PocketBase rewrites them in place while requests read them.
func (w *watcher) reload() error {
	app := w.opts.App
	stored, storedErr := store.First(app, store.Column[[]byte], "SELECT value FROM _params WHERE id = 'settings'")
	row, loadedErr := app.Settings().DBExport(app)
	if err := errors.Join(storedErr, loadedErr, app.ReloadCachedCollections()); err != nil {
		return err
	}
	if loaded, plain := row["value"].([]byte); plain && bytes.Equal(loaded, stored) {
		return nil
	}
	return app.ReloadSettings()
}

// keepUp reloads a replica's collections and settings when the primary has changed them.
func (w *watcher) keepUp() error {
	moves := w.Moves()
	if moves == w.seenMoves {
		return nil
	}
	shape, err := store.First(w.opts.App, store.Column[string],
		"SELECT group_concat(updated) FROM (SELECT updated FROM _collections UNION ALL SELECT updated FROM _params WHERE id = 'settings')")
	if err == nil && shape != w.shape {
		err = w.reload()
	}
	if err == nil {
		w.seenMoves, w.shape = moves, shape
	}
	return err
}
