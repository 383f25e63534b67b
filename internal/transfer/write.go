package transfer

import (
	"context"
	"errors"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// A transaction rewrites index pages all over the database, so longer ones are
// much cheaper. They grow only until another writer shows itself.
const (
	shortTurn = 250 * time.Millisecond
	longTurn  = 3 * time.Second

	rowsAtOnce = 250
)

// writeAll copies the fresh rows, in turns between which a server can write.
func (j *job) writeAll(s *stage) (added int64, err error) {
	if err := s.exec("PRAGMA main.cache_size = -72000"); err != nil {
		return 0, err
	}
	alone, err := s.number("PRAGMA main.data_version")
	if err != nil {
		return 0, err
	}
	shelf, err := j.subject.shelf(s)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, shelf.putBack()) }()

	length := shortTurn
	for next := int64(1); next <= s.rows; {
		t, err := j.writeTurn(s, next, length, false)
		if isConflict(err) { // someone has signed up since the check
			if err = shelf.putBack(); err == nil {
				t, err = j.writeTurn(s, next, length, true)
			}
		}
		if err != nil {
			return added, err
		}
		next, added = t.next, added+t.added
		if next <= s.rows && t.added > 0 {
			time.Sleep(store.WritersTurn)
		}

		version, err := s.number("PRAGMA main.data_version")
		if err != nil {
			return added, err
		}
		switch length = min(2*length, longTurn); {
		case version != alone:
			length, err = shortTurn, shelf.putBack()
		case length == longTurn && next <= s.rows:
			err = shelf.setAside(s)
		}
		if err != nil {
			return added, err
		}
	}
	return added, nil
}

type turn struct{ next, added int64 }

func (j *job) writeTurn(s *stage, first int64, length time.Duration, doubt bool) (t turn, err error) {
	// Rows that need no writing are passed over without the lock.
	t.next, err = s.number("SELECT coalesce((SELECT place FROM staged WHERE place >= ?1 AND state = 'fresh' ORDER BY place LIMIT 1), ?2)",
		first, s.rows+1)
	if err != nil || t.next > s.rows {
		return t, err
	}
	if err := s.exec("BEGIN IMMEDIATE"); err != nil {
		return t, err
	}
	// What ends a transaction is not interrupted, so that its outcome is known.
	steady := context.WithoutCancel(s.ctx)
	defer func() {
		if err != nil {
			_, _ = s.conn.ExecContext(steady, "ROLLBACK") // some errors have rolled it back already
		}
	}()

	rows := span{first: t.next}
	for start := time.Now(); t.next <= s.rows && time.Since(start) < length; t.next += rowsAtOnce {
		rows.last = min(t.next+rowsAtOnce-1, s.rows)
		if err := j.subject.write(s, span{t.next, rows.last}, doubt); err != nil {
			return t, err
		}
		j.progress("Writing", rows.last, s.rows)
	}
	if t.added, err = s.number("SELECT count(*) FROM staged WHERE state = 'fresh' AND "+inSpan, rows.first, rows.last); err != nil {
		return t, err
	}
	_, err = s.conn.ExecContext(steady, "COMMIT")
	return t, err
}

func isConflict(err error) bool {
	e, ok := errors.AsType[*sqlite.Error](err)
	return ok && e.Code()&0xff == sqlite3.SQLITE_CONSTRAINT
}
