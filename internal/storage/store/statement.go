package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"
	"strings"
)

// longestKept keeps a statement with its data written into it out of memory.
const longestKept = 8 << 10

type sqliteStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// statement is compiled SQL. SQLite compiles it again by itself when the schema changes.
type statement struct {
	sqliteStmt
	kept bool // by its connection
	busy bool // its rows are still being read
}

// worthKeeping is false for what runs once, and for a PRAGMA, which acts as it is compiled.
func worthKeeping(query string) bool {
	query = strings.TrimSpace(query)
	return len(query) <= longestKept && slices.ContainsFunc(
		[]string{"SELECT", "INSERT", "UPDATE", "DELETE", "REPLACE", "WITH", "SAVEPOINT", "RELEASE", "ROLLBACK", "BEGIN", "COMMIT"},
		func(verb string) bool { return strings.HasPrefix(query, verb) })
}

// borrow gives a statement that nothing else is using.
func (c *conn) borrow(ctx context.Context, query string) (*statement, error) {
	s, known := c.statements.Get(query)
	if known && !s.busy {
		s.busy = true
		return s, nil
	}
	inner, err := c.sqliteConn.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	full, ok := inner.(sqliteStmt)
	if !ok {
		return nil, errors.Join(errDriver, inner.Close())
	}
	s = &statement{sqliteStmt: full, busy: true, kept: !known && worthKeeping(query)}
	if s.kept {
		c.statements.Add(query, s)
	}
	return s, nil
}

func (s *statement) giveBack() {
	s.busy = false
	s.closeIfUnused()
}

func (s *statement) drop() {
	s.kept = false
	s.closeIfUnused()
}

func (s *statement) closeIfUnused() {
	if !s.kept && !s.busy {
		_ = s.Close() // it only repeats the failure of the last run
	}
}

type sqliteRows interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeLength
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypePrecisionScale
	driver.RowsColumnTypeScanType
}

// rows gives its statement back when it is closed.
type rows struct {
	sqliteRows
	from *statement
}

func (s *statement) query(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	inner, err := s.QueryContext(ctx, args)
	if err != nil {
		s.giveBack()
		return nil, err
	}
	full, ok := inner.(sqliteRows)
	if !ok {
		defer s.giveBack()
		return nil, errors.Join(errDriver, inner.Close())
	}
	return &rows{full, s}, nil
}

func (r *rows) Close() error {
	defer r.from.giveBack()
	return r.sqliteRows.Close()
}

// prepared is what Prepare gives: only the text, since the connection keeps what is compiled.
type prepared struct {
	on interface {
		driver.ExecerContext
		driver.QueryerContext
	}
	query string
}

func (p prepared) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return p.on.ExecContext(ctx, p.query, args)
}

func (p prepared) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return p.on.QueryContext(ctx, p.query, args)
}

func (prepared) NumInput() int { return -1 }
func (prepared) Close() error  { return nil }

// database/sql calls the two below only where the two with a context are missing.

func (prepared) Exec([]driver.Value) (driver.Result, error) { return nil, errors.ErrUnsupported }
func (prepared) Query([]driver.Value) (driver.Rows, error)  { return nil, errors.ErrUnsupported }
