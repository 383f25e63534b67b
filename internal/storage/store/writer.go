package store

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
)

const (
	// The writer's page cache holds all that a group changes, so that each page is written once.
	writerPragmas = "PRAGMA cache_size = -2000; PRAGMA wal_autocheckpoint = 4000"

	// Otherwise each savepoint maps and unmaps 64 KB for its journal. This waits until
	// the server is up, so that a migration sorts a large index on disk.
	servingPragmas = "PRAGMA temp_store = MEMORY"

	writerStatements = 160
	idleSeats        = 128
)

// GroupCommits lets the transactions that wait for one another share one sync
// to disk, whoever starts them: Miftah, PocketBase or a developer's code. Each
// still succeeds or fails by itself, and returns only when the disk has it.
// It is an OnBootstrap handler, for an app that a Connector opens.
func GroupCommits(e *core.BootstrapEvent) error {
	if err := e.Next(); err != nil {
		return err
	}
	builder, ok := e.App.NonconcurrentDB().(*dbx.DB)
	if !ok {
		return errors.New("the database is not open")
	}
	db := builder.DB()
	p, ok := db.Driver().(*pool)
	if !ok {
		return errors.New("the database was not opened by a Connector")
	}
	w := &writer{pool: p, turn: make(chan struct{}, 1)}
	p.writer.Store(w)
	e.App.OnServe().BindFunc(func(e *core.ServeEvent) error {
		defer w.serving.Store(true)
		return e.Next()
	})
	db.SetMaxIdleConns(0) // closes the connection that PocketBase has used so far
	db.SetMaxOpenConns(0)
	db.SetMaxIdleConns(idleSeats)
	return nil
}

// writer is the one connection that writes. To database/sql it looks like many:
// the seats, which take turns at it.
type writer struct {
	pool    *pool
	serving atomic.Bool

	// turn is full while someone uses the fields below. Those who wait to fill it are served in order.
	turn  chan struct{}
	conn  *conn
	tuned bool   // conn has the servingPragmas
	group *group // nil outside a transaction

	mu    sync.Mutex
	seats int // conn closes with the last
}

func (w *writer) newSeat() *seat {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.seats++
	return &seat{w: w}
}

// ready opens the connection, if there is none that will do. It needs the turn.
func (w *writer) ready() error {
	serving := w.serving.Load()
	if w.conn != nil && !w.conn.outdated() && w.tuned == serving {
		return nil
	}
	w.end(nil)
	if err := w.close(); err != nil {
		return err
	}
	c, err := w.pool.open(context.Background())
	if err != nil {
		return err
	}
	setUp := writerPragmas
	if w.tuned = serving; serving {
		setUp += "; " + servingPragmas
	}
	if _, err := c.exec(context.Background(), setUp, nil); err != nil {
		return errors.Join(err, c.Close())
	}
	c.statements.Resize(writerStatements)
	c.RegisterRollbackHook(func() {
		if w.group != nil && w.group.err == nil {
			w.group.err = errUndone
		}
	})
	c.RegisterCommitHook(w.refuseStrayCommit)
	w.conn = c
	return nil
}

// refuseStrayCommit turns a COMMIT in a member's own SQL into a rollback. It
// would store the work of members that are then told of a failure.
func (w *writer) refuseStrayCommit() int32 {
	if w.group != nil {
		return 1
	}
	return 0
}

func (w *writer) closeSeat() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.seats--; w.seats > 0 {
		return nil
	}
	return w.close()
}

func (w *writer) close() error {
	c := w.conn
	if c == nil {
		return nil
	}
	w.conn = nil
	c.RegisterRollbackHook(nil) // the driver would keep them for ever
	c.RegisterCommitHook(nil)
	return c.Close()
}

// run is for the statements that begin and end transactions, which nothing may interrupt.
func (w *writer) run(query string) error {
	_, err := w.conn.exec(context.Background(), query, nil)
	return err
}
