package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"
)

// seat is a connection of the writing pool. It has the writer to itself during
// a transaction, or from a statement outside one until it goes back to the pool.
type seat struct {
	w       *writer
	hasTurn bool
}

func (s *seat) wait(ctx context.Context) error {
	if err := ctx.Err(); err != nil || s.hasTurn {
		return err
	}
	select {
	case s.w.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	s.hasTurn = true
	err := s.w.ready()
	if err != nil {
		s.pass()
	}
	return err
}

func (s *seat) pass() {
	if s.hasTurn {
		s.hasTurn = false
		<-s.w.turn
	}
}

func (s *seat) BeginTx(ctx context.Context, _ driver.TxOptions) (driver.Tx, error) {
	if err := s.wait(ctx); err != nil {
		return nil, err
	}
	m, err := s.w.join(s)
	if err != nil {
		s.pass()
		return nil, err
	}
	return m, nil
}

// use runs a statement in the seat's transaction, or else by itself, after the open group.
func use[T any](ctx context.Context, s *seat, query string, run func(context.Context, *conn) (T, error)) (none T, err error) {
	w, hadTurn := s.w, s.hasTurn
	if err := s.wait(ctx); err != nil {
		return none, err
	}
	if !hadTurn {
		w.end(nil)
	}
	g := w.group
	if g == nil {
		return run(ctx, w.conn)
	}

	if g.err != nil { // outside a transaction now, it would be committed
		return none, g.err
	}
	if !isRead(query) && ctx.Done() != nil {
		var release func() bool
		ctx, release = outlasting(ctx)
		defer release()
	}
	result, err := run(ctx, w.conn)
	if err != nil && g.err != nil {
		g.err = fmt.Errorf("%w: %s", errUndone, err.Error())
	}
	return result, err
}

// runaway is how long a write may go on after its context has ended.
const runaway = 5 * time.Second

// outlasting gives a context that ends well after ctx. SQLite answers an interrupted
// write by undoing the whole group, which is worth it only to free the writer.
func outlasting(ctx context.Context) (_ context.Context, release func() bool) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	return later, context.AfterFunc(ctx, func() { time.AfterFunc(runaway, cancel) })
}

func (s *seat) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	return use(ctx, s, query, func(ctx context.Context, c *conn) (driver.Result, error) { return c.ExecContext(ctx, query, args) })
}

func (s *seat) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	return use(ctx, s, query, func(ctx context.Context, c *conn) (driver.Rows, error) { return c.QueryContext(ctx, query, args) })
}

func (s *seat) Prepare(query string) (driver.Stmt, error) { return prepared{s, query}, nil }

// Begin is only called where BeginTx is missing.
func (s *seat) Begin() (driver.Tx, error) { return nil, errors.ErrUnsupported }

// IsValid is called as the seat goes back to its pool.
func (s *seat) IsValid() bool {
	if s.hasTurn {
		s.w.conn.count()
		s.pass()
	}
	return true
}

func (s *seat) Close() error {
	s.IsValid()
	return s.w.closeSeat()
}
