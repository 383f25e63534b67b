// Package store is how Miftah talks to SQLite: durable connections,
// transactions, times and counters.
package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/pocketbase/dbx"
	"modernc.org/sqlite"
)

// busy_timeout comes first, so that the switch to WAL can wait too. Writers take
// their lock at BEGIN: one that began as a reader would fail, not wait, after a
// write by another process. The page cache is small because each connection has
// its own, and the system's cache is shared.
const pragmas = "?_pragma=busy_timeout(10000)&_pragma=journal_mode(WAL)&_pragma=journal_size_limit(67108864)" +
	"&_pragma=foreign_keys(ON)&_pragma=cache_size(-1000)&_defensive=1&_txlock=immediate"

// logsFile is PocketBase's second database. It holds only logs.
const logsFile = "auxiliary.db"

// Connector opens PocketBase's databases and counts this process's writes.
type Connector struct {
	// OnStatement, when set before the first connection, sees all SQL on the main database.
	OnStatement func(query string)

	// Access, when set before the first connection, says how the main database may be
	// opened just now. A connection that was opened under another answer is not used again.
	Access func() Access

	writes atomic.Uint64
}

// Writes is a number that has grown by the time any write of this process returns.
func (c *Connector) Writes() uint64 { return c.writes.Load() }

// Connect is PocketBase's DBConnect. A commit to the main database is on disk when it returns.
func (c *Connector) Connect(path string) (*dbx.DB, error) {
	synchronous := "FULL"
	if filepath.Base(path) == logsFile {
		synchronous, c = "NORMAL", &Connector{} // its writes do not count
	}
	options := pragmas + "&_pragma=synchronous(" + synchronous + ")"
	inner, err := sqlite.NewConnector(path + options)
	if err != nil {
		return nil, err
	}
	var connector driver.Connector = watchedConnector{inner, c}
	if c.Access != nil {
		connector = accessConnector{connector, c, path, options}
	}
	return dbx.NewFromDB(sql.OpenDB(connector), "sqlite"), nil
}

type watchedConnector struct {
	driver.Connector
	owner *Connector
}

func (w watchedConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := w.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	full, ok := conn.(sqliteConn)
	if !ok {
		return nil, errors.Join(errors.New("the SQLite driver lacks a needed method"), conn.Close())
	}
	return &watchedConn{sqliteConn: full, owner: w.owner}, nil
}

type sqliteConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

type watchedConn struct {
	sqliteConn
	owner *Connector
	wrote bool
}

func (c *watchedConn) note(query string) {
	c.wrote = c.wrote || !strings.HasPrefix(query, "SELECT")
	if c.owner.OnStatement != nil {
		c.owner.OnStatement(query)
	}
}

func (c *watchedConn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	c.wrote = true
	return c.sqliteConn.BeginTx(ctx, opts)
}

func (c *watchedConn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	c.note(query)
	return c.sqliteConn.PrepareContext(ctx, query)
}

func (c *watchedConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	// PocketBase runs this at midnight and in a backup. It keeps writers out while it waits for
	// every reader, and Litestream never stops reading. journal_size_limit bounds the log instead.
	if query == "PRAGMA wal_checkpoint(TRUNCATE)" {
		query = "PRAGMA wal_checkpoint(PASSIVE)"
	}
	c.note(query)
	return c.sqliteConn.ExecContext(ctx, query, args)
}

func (c *watchedConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	c.note(query)
	return c.sqliteConn.QueryContext(ctx, query, args)
}

// IsValid is called as the connection goes back to its pool: after the commit,
// and before the writer goes on. That is the moment to count the write.
func (c *watchedConn) IsValid() bool {
	if c.wrote {
		c.wrote = false
		c.owner.writes.Add(1)
	}
	return c.sqliteConn.IsValid()
}
