package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"strings"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"modernc.org/sqlite"
)

// A reader keeps this many statements compiled. The writer keeps more.
const keptStatements = 32

type sqliteConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
	sqlite.DBStatus
	sqlite.HookRegisterer
}

// conn is a connection to SQLite that keeps its statements compiled.
type conn struct {
	sqliteConn
	owner      *Connector
	access     Access
	statements *simplelru.LRU[string, *statement]
	wrote      bool
}

var errDriver = errors.New("the SQLite driver lacks a needed method")

func newConn(inner driver.Conn, owner *Connector, access Access) (*conn, error) {
	full, ok := inner.(sqliteConn)
	if !ok {
		return nil, errors.Join(errDriver, inner.Close())
	}
	statements, err := simplelru.NewLRU(keptStatements, func(_ string, s *statement) { s.drop() })
	return &conn{sqliteConn: full, owner: owner, access: access, statements: statements}, err
}

func isRead(query string) bool { return strings.HasPrefix(query, "SELECT") }

func (c *conn) note(query string) {
	c.wrote = c.wrote || !isRead(query)
	if c.owner.OnStatement != nil {
		c.owner.OnStatement(query)
	}
}

// count tells the owner of what has been written. Its moment is after the
// commit, and before whoever wrote goes on.
func (c *conn) count() {
	if c.wrote {
		c.wrote = false
		c.owner.writes.Add(1)
	}
}

func (c *conn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	c.wrote = true
	return c.sqliteConn.BeginTx(ctx, opts)
}

func (c *conn) PrepareContext(_ context.Context, query string) (driver.Stmt, error) {
	return prepared{c, query}, nil
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	// PocketBase runs this at midnight and in a backup. It keeps writers out while it waits for
	// every reader, and Litestream never stops reading. journal_size_limit bounds the log instead.
	if query == "PRAGMA wal_checkpoint(TRUNCATE)" {
		query = "PRAGMA wal_checkpoint(PASSIVE)"
	}
	c.note(query)
	return c.exec(ctx, query, args)
}

func (c *conn) exec(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	s, err := c.borrow(ctx, query)
	if err != nil {
		return nil, err
	}
	defer s.giveBack()
	return s.ExecContext(ctx, args)
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	c.note(query)
	s, err := c.borrow(ctx, query)
	if err != nil {
		return nil, err
	}
	return s.query(ctx, args)
}

// IsValid is called as the connection goes back to its pool.
func (c *conn) IsValid() bool {
	c.count()
	return c.sqliteConn.IsValid() && !c.outdated()
}

// ResetSession is called as the connection leaves its pool again.
func (c *conn) ResetSession(ctx context.Context) error {
	if c.outdated() {
		return driver.ErrBadConn
	}
	return c.sqliteConn.ResetSession(ctx)
}

func (c *conn) Close() error {
	c.statements.Purge()
	return c.sqliteConn.Close()
}
