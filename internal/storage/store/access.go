package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"net/url"

	"modernc.org/sqlite"
)

// Access is how to open a database that another program holds, and may take away.
// Such a database is never created.
type Access struct {
	Writable bool
	Epoch    uint64 // another number means another file under the same name
}

type accessConnector struct {
	driver.Connector
	owner         *Connector
	path, options string
}

func (a accessConnector) Connect(ctx context.Context) (driver.Conn, error) {
	access, mode := a.owner.Access(), "ro"
	if access.Writable {
		mode = "rw"
	}
	inner, err := sqlite.NewConnector("file:" + url.PathEscape(a.path) + a.options + "&mode=" + mode)
	if err != nil {
		return nil, err
	}
	conn, err := watchedConnector{inner, a.owner}.Connect(ctx)
	if err != nil {
		return nil, err
	}
	watched, ok := conn.(*watchedConn)
	if !ok {
		return nil, errors.Join(errors.New("the connection is not ours"), conn.Close())
	}
	return &accessConn{watched, access}, nil
}

type accessConn struct {
	*watchedConn
	access Access
}

// IsValid is called as the connection goes back to its pool.
func (c *accessConn) IsValid() bool {
	return c.watchedConn.IsValid() && c.access == c.owner.Access()
}

// ResetSession is called as the connection leaves its pool again.
func (c *accessConn) ResetSession(ctx context.Context) error {
	if c.access != c.owner.Access() {
		return driver.ErrBadConn
	}
	return c.watchedConn.ResetSession(ctx)
}
