package transfer

import (
	"context"
	"database/sql"
	"errors"
	"path/filepath"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// state is the verdict on a staged row. The SQL here spells these values too.
type state string

const (
	fresh   state = "fresh"   // to be imported
	known   state = "known"   // imported before
	invalid state = "invalid" // has a problem
	skipped state = "skipped" // sound, but of no use

	// warned is only ever a finding's: its row is imported all the same.
	warned state = "warned"
)

type tally map[state]int64

// span is a range of rows, by their place in the file, counted from 1. Lines
// cannot serve, since JSON may have all its rows on one.
type span struct{ first, last int64 }

// inSpan is the condition for a span, as the first two parameters.
const inSpan = "staged.place BETWEEN ?1 AND ?2"

// stage is a connection of our own to the database, with the file's rows in
// temporary tables. SQLite keeps those in a file that it has unlinked, so they
// take little memory, lock nothing, and leave no hashes behind after a crash.
type stage struct {
	ctx  context.Context
	db   *sql.DB
	conn *sql.Conn
	rows int64

	// checked hears of each pass of a check over the rows.
	checked func()
}

func openStage(ctx context.Context, app core.App, columns []string) (*stage, error) {
	db, err := new(store.Connector).Connect(filepath.Join(app.DataDir(), "data.db"))
	if err != nil {
		return nil, err
	}
	s := &stage{ctx: ctx, db: db.DB(), checked: func() {}}
	if s.conn, err = s.db.Conn(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	// The temporary file keeps the database's page size. The two caches take pages from each other
	// one for one, so larger ones would multiply the memory.
	err = s.exec(`PRAGMA temp_store = FILE; PRAGMA temp.cache_size = -4000; PRAGMA cache_size = -16000;
		CREATE TEMP TABLE staged (place INTEGER PRIMARY KEY, line INTEGER, state TEXT, ` + strings.Join(columns, ", ") + `);
		CREATE TEMP TABLE findings (place INTEGER, state TEXT, heading TEXT, cause TEXT)`)
	if err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

func (s *stage) close() error {
	_ = s.conn.Close() // an interrupted query has closed it already
	return s.db.Close()
}

func (s *stage) all() span { return span{1, s.rows} }

func (s *stage) exec(query string, args ...any) error {
	_, err := s.conn.ExecContext(s.ctx, query, args...)
	return err
}

func (s *stage) number(query string, args ...any) (n int64, err error) {
	err = s.conn.QueryRowContext(s.ctx, query, args...).Scan(&n)
	return n, err
}

// each scans every row of a query into the same places, and calls fn after each.
func (s *stage) each(query string, into []any, fn func()) error {
	rows, err := s.conn.QueryContext(s.ctx, query)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			return err
		}
		fn()
	}
	return rows.Err()
}

func (s *stage) tally() (tally, error) {
	t := tally{}
	var all, knownRows, invalidRows, skippedRows int64
	err := s.each(`SELECT count(*), count(*) FILTER (WHERE state = 'known'), count(*) FILTER (WHERE state = 'invalid'),
		count(*) FILTER (WHERE state = 'skipped') FROM staged`, []any{&all, &knownRows, &invalidRows, &skippedRows}, func() {
		t = tally{fresh: all - knownRows - invalidRows - skippedRows, known: knownRows, invalid: invalidRows, skipped: skippedRows}
	})
	return t, err
}
