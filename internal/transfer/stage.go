package transfer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/store"
)

// state is the verdict on a staged row. The SQL here spells these values too.
type state string

const (
	fresh   state = "fresh"   // to be imported
	known   state = "known"   // imported before
	invalid state = "invalid" // has a problem
	skipped state = "skipped" // sound, but of no use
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
}

func openStage(ctx context.Context, app core.App, columns []string) (*stage, error) {
	db, err := new(store.Connector).Connect(filepath.Join(app.DataDir(), "data.db"))
	if err != nil {
		return nil, err
	}
	s := &stage{ctx: ctx, db: db.DB()}
	if s.conn, err = s.db.Conn(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	err = s.exec(`PRAGMA temp_store = FILE; PRAGMA cache_size = -16000; PRAGMA temp.cache_size = -4000;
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

// rule finds rows that are invalid or to be skipped. Its parts are SQL.
type rule struct {
	verdict state
	heading string // the column at fault, as the file spells it; plain text
	cause   string
	join    string
	where   string
}

// apply notes what the rules find. One row may break several.
func (s *stage) apply(rows span, rules ...rule) error {
	before, err := s.number("SELECT coalesce(max(rowid), 0) FROM findings")
	if err != nil {
		return err
	}
	for _, r := range rules {
		query := fmt.Sprintf("INSERT INTO findings SELECT staged.place, ?3, ?4, %s FROM staged %s WHERE %s AND (%s)",
			r.cause, r.join, inSpan, r.where)
		if err := s.exec(query, rows.first, rows.last, r.verdict, r.heading); err != nil {
			return err
		}
	}
	return s.exec(`UPDATE staged SET state = found.state
		FROM (SELECT place, min(state) AS state FROM findings WHERE rowid > ? GROUP BY place) AS found
		WHERE staged.place = found.place AND staged.state != 'invalid'`, before)
}

// refuseTwins faults each row that has the same key as an earlier one, among
// those that meet a condition. The cause may use twins.first, that row's line.
func (s *stage) refuseTwins(heading, key, among, cause string) error {
	err := s.exec(fmt.Sprintf(`DROP TABLE IF EXISTS temp.twins;
		CREATE TEMP TABLE twins (twin PRIMARY KEY, earliest, first);
		INSERT INTO twins SELECT %[1]s, min(place), min(line) FROM staged WHERE %[2]s GROUP BY 1 HAVING count(*) > 1`, key, among))
	if err != nil {
		return err
	}
	if n, err := s.number("SELECT count(*) FROM twins"); err != nil || n == 0 {
		return err
	}
	return s.apply(s.all(), rule{
		verdict: invalid, heading: heading, cause: cause,
		join:  "CROSS JOIN twins ON twins.twin = " + key,
		where: among + " AND place > earliest AND state != 'known'",
	})
}
