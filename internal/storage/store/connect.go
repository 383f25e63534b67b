// Package store is how Miftah talks to SQLite: durable connections,
// transactions that share a commit, times and counters.
package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"path/filepath"
	"sync/atomic"

	"github.com/pocketbase/dbx"
	"modernc.org/sqlite"
)

// busy_timeout comes first, so that the switch to WAL can wait too. Writers take
// their lock at BEGIN: one that began as a reader would fail, not wait, after a
// write by another process. The page cache is small because each connection has
// its own, which any write empties, and the system's cache is shared.
const pragmas = "?_pragma=busy_timeout(10000)&_pragma=journal_mode(WAL)&_pragma=journal_size_limit(67108864)" +
	"&_pragma=foreign_keys(ON)&_pragma=cache_size(-250)&_defensive=1&_txlock=immediate"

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
	p := &pool{path: path, options: pragmas + "&_pragma=synchronous(" + synchronous + ")", owner: c}
	return dbx.NewFromDB(sql.OpenDB(p), "sqlite"), nil
}

// pool makes the connections of one sql.DB.
type pool struct {
	path, options string
	owner         *Connector

	// writer is set in the pool that GroupCommits was given.
	writer atomic.Pointer[writer]
}

func (p *pool) Connect(ctx context.Context) (driver.Conn, error) {
	if w := p.writer.Load(); w != nil {
		return w.newSeat(), nil
	}
	return p.open(ctx)
}

func (p *pool) open(ctx context.Context) (*conn, error) {
	address, access := p.address()
	connector, err := sqlite.NewConnector(address)
	if err != nil {
		return nil, err
	}
	inner, err := connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return newConn(inner, p.owner, access)
}

// Driver gives the pool itself, so that it can be found from its sql.DB.
func (p *pool) Driver() driver.Driver { return p }

func (p *pool) Open(string) (driver.Conn, error) { return p.Connect(context.Background()) }
