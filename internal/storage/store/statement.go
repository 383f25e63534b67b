package store

import (
	"database/sql"
	"errors"
	"sync"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
)

// Statement is a hot query, compiled once for each connection.
type Statement struct {
	app   core.App
	query string

	mu       sync.Mutex
	pool     *dbx.DB
	prepared *sql.Stmt
}

// NewStatement compiles nothing yet, so the tables need not exist.
func NewStatement(app core.App, query string) *Statement {
	return &Statement{app: app, query: query}
}

// Scan reads the query's one row, and reports whether there was one.
func (s *Statement) Scan(into []any, args ...any) (bool, error) {
	prepared, err := s.compiled() //nolint:sqlclosecheck // it is kept, and closes with its pool
	if err != nil {
		return false, err
	}
	err = prepared.QueryRow(args...).Scan(into...)
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil
	}
	return err == nil, err
}

func (s *Statement) compiled() (*sql.Stmt, error) {
	pool, ok := s.app.ConcurrentDB().(*dbx.DB)
	if !ok {
		return nil, errors.New("the database is not open")
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.pool != pool { // PocketBase opens new pools when it bootstraps again
		prepared, err := pool.DB().Prepare(s.query)
		if err != nil {
			return nil, err
		}
		s.pool, s.prepared = pool, prepared
	}
	return s.prepared, nil
}
