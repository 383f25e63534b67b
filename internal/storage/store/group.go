package store

import (
	"errors"
	"time"

	"modernc.org/sqlite"
)

// groupTime is how long a group takes new members, and so about the most that
// its first waits for the others, unless one of them is slow.
const groupTime = 10 * time.Millisecond

var (
	// errUndone is for SQLite's own rollback of a whole transaction, as on a full disk.
	errUndone = errors.New("the database undid the transaction")

	errDangling = errors.New("FOREIGN KEY constraint failed")
)

// group is one transaction of SQLite's. Its members are the app's transactions:
// they run one after another, each but the first within a savepoint.
type group struct {
	began time.Time
	done  chan struct{} // closed once it is on disk, or has failed
	err   error
}

// member is a transaction as database/sql sees it.
type member struct {
	seat  *seat
	group *group
	first bool
}

// join starts a transaction for the seat whose turn it is.
func (w *writer) join(s *seat) (*member, error) {
	if w.group != nil {
		if err := w.run("SAVEPOINT member"); err != nil {
			w.end(err)
			return nil, err
		}
		return &member{seat: s, group: w.group}, nil
	}
	if err := w.run("BEGIN IMMEDIATE"); err != nil {
		return nil, err
	}
	w.group = &group{began: time.Now(), done: make(chan struct{})}
	return &member{seat: s, group: w.group, first: true}, nil
}

// end commits the open group, or with a failure undoes it, and lets its members go. It needs the turn.
func (w *writer) end(failure error) {
	g := w.group
	if g == nil {
		return
	}
	w.group = nil
	if g.err == nil {
		g.err = failure
	}
	if g.err == nil {
		g.err = w.run("COMMIT")
	}
	if g.err != nil {
		_ = w.run("ROLLBACK") // it fails where SQLite has done so already
	}
	w.conn.count()
	close(g.done)
}

// Commit returns when the member's group is on disk.
func (m *member) Commit() error {
	w := m.seat.w
	// SQLite checks a deferred key at the commit, where it would fail the whole group.
	if dangling, _, err := w.conn.Status(sqlite.DBStatusDeferredFKs, false); dangling != 0 || err != nil {
		return errors.Join(errDangling, err, m.Rollback())
	}
	if m.first {
		return m.leave()
	}
	return m.leave("RELEASE member")
}

// Rollback waits for the group too: a refusal may rest on what an earlier member wrote.
func (m *member) Rollback() error {
	if !m.first {
		return m.leave("ROLLBACK TO member", "RELEASE member")
	}
	m.seat.w.end(errUndone)
	m.seat.pass()
	return nil
}

func (m *member) leave(statements ...string) error {
	w, g := m.seat.w, m.group
	for _, statement := range statements {
		if g.err == nil {
			g.err = w.run(statement)
		}
	}
	if g.err != nil || time.Since(g.began) >= groupTime {
		w.end(nil)
	}
	m.seat.pass()

	// The first member goes to the back of the line, and commits for all who were in
	// it. With nobody there that is at once, so a lone write waits for nothing.
	if m.first {
		select {
		case w.turn <- struct{}{}:
			if w.group == g {
				w.end(nil)
			}
			<-w.turn
		case <-g.done:
		}
	}
	<-g.done
	return g.err
}
