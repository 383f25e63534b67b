package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	_ "github.com/pocketbase/pocketbase/migrations"
)

// line is an app with a table of notes. Its tests run in a bubble, where time
// stands still and a test can tell when every writer is waiting.
type line struct {
	core.App
	t         *testing.T
	connector *Connector
	commits   atomic.Int32
	readOnly  atomic.Bool
	onCommit  func() (fail bool)
}

func inLine(t *testing.T, test func(t *testing.T, l *line)) {
	t.Parallel()
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		l := &line{t: t, connector: &Connector{}}
		l.App = core.NewBaseApp(core.BaseAppConfig{DataDir: dir, DBConnect: l.connector.Connect})
		must(t, os.WriteFile(filepath.Join(dir, "data.db"), nil, 0o600))
		l.connector.Access = func() Access { return Access{Writable: !l.readOnly.Load()} }
		l.OnBootstrap().Unbind("__pbNotifyWatcherSystemHook__") // a bubble cannot tell that it waits
		l.OnBootstrap().BindFunc(GroupCommits)
		must(t, l.Bootstrap())
		must(t, Exec(l, `CREATE TABLE notes (name TEXT PRIMARY KEY, about TEXT REFERENCES notes DEFERRABLE INITIALLY DEFERRED)`))

		w := l.NonconcurrentDB().(*dbx.DB).DB().Driver().(*pool).writer.Load()
		w.conn.RegisterCommitHook(func() int32 {
			if w.refuseStrayCommit() != 0 {
				return 1
			}
			l.commits.Add(1)
			if l.onCommit != nil && l.onCommit() {
				return 1
			}
			return 0
		})
		defer func() {
			must(t, l.OnTerminate().Trigger(&core.TerminateEvent{App: l.App}))
			must(t, l.ClearBootstrap())
		}()
		test(t, l)
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func note(app core.App, name string) error {
	return Exec(app, "INSERT INTO notes (name) VALUES (?)", name)
}

// writes is a transaction that stores a note, and then ends as the rest says.
func (l *line) writes(name string, rest ...func(tx core.App) error) func() error {
	return func() error {
		return Tx(l.App, func(tx core.App) error {
			err := note(tx, name)
			if err == nil && len(rest) > 0 {
				return rest[0](tx)
			}
			return err
		})
	}
}

// queue lines jobs up behind a transaction that stores "a", and lets them all
// go. The function that it gives waits for their errors, with that one's first.
func (l *line) queue(jobs ...func() error) func() []error {
	var running sync.WaitGroup
	lined := make(chan struct{})
	jobs = slices.Insert(jobs, 0, l.writes("a", func(core.App) error { <-lined; return nil }))
	errs := make([]error, len(jobs))
	for i, job := range jobs {
		running.Go(func() {
			defer func() {
				if p := recover(); p != nil {
					errs[i] = fmt.Errorf("panic: %v", p)
				}
			}()
			errs[i] = job()
		})
		synctest.Wait()
	}
	close(lined)
	return func() []error { running.Wait(); return errs }
}

func (l *line) expect(notes string, commits int32) {
	l.t.Helper()
	got, err := All(l, Column[string], "SELECT name FROM notes ORDER BY rowid")
	must(l.t, err)
	if strings.Join(got, " ") != notes || l.commits.Load() != commits {
		l.t.Errorf("stored %q in %d commits, want %q in %d", got, l.commits.Load(), notes, commits)
	}
}

func expectErrors(t *testing.T, errs []error, want ...string) {
	t.Helper()
	for i, err := range errs {
		if (err == nil) != (want[i] == "") || err != nil && !strings.Contains(err.Error(), want[i]) {
			t.Errorf("transaction %d: %v, want %q", i, err, want[i])
		}
	}
}

func TestEachTransactionOfAGroupSucceedsOrFailsByItself(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		errs := l.queue(
			l.writes("b", func(core.App) error { return errors.New("vetoed") }),
			l.writes("c"),
			l.writes("d", func(core.App) error { panic("oops") }),
			l.writes("e", func(core.App) error { return Keep(errors.New("wrong guess")) }),
			l.writes("f", func(tx core.App) error { return note(tx, "c") }),
			l.writes("g", func(tx core.App) error { return Exec(tx, "UPDATE notes SET about = 'nothing'") }),
			l.writes("b"),
		)()
		expectErrors(t, errs, "", "vetoed", "", "oops", "wrong guess", "UNIQUE", "FOREIGN KEY", "")
		l.expect("a c e b", 1)
	})
}

func TestNothingLeavesBeforeItsGroupIsCommitted(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		var left atomic.Int32
		before := l.connector.Writes()
		leave := func(error) error {
			if left.Add(1); l.connector.Writes() == before {
				t.Error("the cache would not know of the write yet")
			}
			return nil
		}
		watched := func(name string, outcome error) func() error {
			return func() error {
				return leave(l.writes(name, func(tx core.App) error { tx.TxInfo().OnComplete(leave); return outcome })())
			}
		}
		disk := make(chan struct{})
		l.onCommit = func() bool { <-disk; return false }
		wait := l.queue(watched("b", nil), watched("c", errors.New("refused")), watched("d", Keep(errors.New("kept"))))

		synctest.Wait()
		l.expect("", 1)
		if n := left.Load(); n != 0 {
			t.Errorf("%d replies and hooks left before the commit", n)
		}
		close(disk)
		wait()
		l.expect("a b d", 1)
		if n := left.Load(); n != 6 {
			t.Errorf("%d replies and hooks left, want 6", n)
		}
	})
}

func TestAFailedCommitFailsItsWholeGroup(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		var heard error
		refusal := errors.New("refused")
		l.onCommit = func() bool { return l.commits.Load() == 1 }
		errs := l.queue(
			l.writes("b", func(tx core.App) error {
				tx.TxInfo().OnComplete(func(err error) error { heard = err; return nil })
				return nil
			}),
			l.writes("c", func(core.App) error { return Keep(refusal) }),
			l.writes("d", func(core.App) error { return refusal }),
		)()
		for i, err := range append(errs, heard) {
			if err == nil || errors.Is(err, refusal) {
				t.Errorf("transaction %d: %v", i, err)
			}
		}
		must(t, l.writes("e")())
		l.expect("e", 2)
	})
}

func TestWhenAMemberEndsItsGroupAllFailAndNothingIsStored(t *testing.T) {
	for _, ending := range []string{"INSERT OR ROLLBACK INTO notes (name) VALUES ('a')", "COMMIT"} {
		t.Run(ending, func(t *testing.T) {
			inLine(t, func(t *testing.T, l *line) {
				errs := l.queue(
					l.writes("b", func(core.App) error { return errors.New("refused") }),
					l.writes("c", func(tx core.App) error {
						_ = Exec(tx, ending)
						_ = note(tx, "stray")
						return nil
					}),
					l.writes("d"),
				)()
				for i, err := range errs {
					if IsUnavailable(err) != (i < 3) {
						t.Errorf("transaction %d: %v", i, err)
					}
				}
				l.expect("d", 1)
			})
		})
	}
}

func TestAWriteThatRunsOnLongAfterItsContextIsStopped(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		later, _ := outlasting(ctx)
		began := time.Now()
		if <-later.Done(); time.Since(began) != time.Minute+runaway {
			t.Errorf("it was stopped after %s", time.Since(began))
		}
	})
}

func TestAClientThatGoesAwayUndoesNobodyElsesWork(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		const slowWrite = `INSERT INTO notes (name) SELECT max(i) FROM (
			WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200000) SELECT i FROM n)`
		ctx, cancel := context.WithCancel(t.Context())
		l.connector.OnStatement = func(query string) {
			if query == slowWrite {
				cancel()
			}
		}
		run := func(db dbx.Builder, query string) error {
			_, err := db.NewQuery(query).WithContext(ctx).Execute()
			return err
		}
		errs := l.queue(
			l.writes("b", func(tx core.App) error {
				if err := run(tx.DB(), slowWrite); err != nil {
					return errors.New("interrupted")
				}
				return run(tx.DB(), "DELETE FROM notes")
			}),
			func() error { return run(l.DB(), "DELETE FROM notes") },
			l.writes("c"),
		)()
		expectErrors(t, errs, "", "canceled", "canceled", "")
		l.expect("a c", 1)
	})
}

func TestAWriteOutsideATransactionHasItsTurnAndItsOwnCommit(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		errs := l.queue(
			l.writes("b"),
			func() error { _, err := l.DB().Insert("notes", dbx.Params{"name": "c"}).Execute(); return err },
			l.writes("d", func(core.App) error { return errors.New("vetoed") }),
			l.writes("e"),
			l.writes("f"),
			func() error { return Exec(l, "PRAGMA wal_checkpoint(PASSIVE)") },
		)()
		expectErrors(t, errs, "", "", "", "vetoed", "", "", "")
		l.expect("a b c e f", 3)
	})
}

func TestAGroupThatHasTakenLongTakesNoMoreMembers(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		slow := func(core.App) error { time.Sleep(groupTime); return nil }
		errs := l.queue(l.writes("b", slow), l.writes("c", func(core.App) error { l.expect("a b", 1); return nil }))()
		expectErrors(t, errs, "", "", "")
		l.expect("a b c", 2)
	})
}

func TestAKeptStatementServesNestedUseAndANewSchema(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		const query = "SELECT name FROM notes WHERE name >= ? ORDER BY name"
		must(t, Tx(l, func(tx core.App) error {
			must(t, errors.Join(note(tx, "a"), note(tx, "b")))
			got, err := All(tx, func(row Row) (string, error) {
				name, _ := Column[string](row)
				inner, err := All(tx, Column[string], query, name)
				for i := range writerStatements { // these push out the statement that is being read
					must(t, Exec(tx, fmt.Sprint("SELECT ", i)))
				}
				return name + ":" + strings.Join(inner, ""), err
			}, query, "")
			if !slices.Equal(got, []string{"a:ab", "b:b"}) {
				t.Errorf("read %q", got)
			}
			return err
		}))

		for _, added := range []string{"one", "two"} {
			must(t, Exec(l, "ALTER TABLE notes ADD "+added+" TEXT DEFAULT 'new'"))
			row := dbx.NullStringMap{}
			must(t, l.DB().NewQuery("SELECT * FROM notes").One(row))
			if row[added].String != "new" {
				t.Errorf("after adding %s, read %v", added, row)
			}
		}
	})
}

func TestTheWriterFollowsAChangeOfAccess(t *testing.T) {
	inLine(t, func(t *testing.T, l *line) {
		errs := l.queue(
			l.writes("b", func(core.App) error { l.readOnly.Store(true); return nil }),
			l.writes("c"),
		)()
		expectErrors(t, errs, "", "", "readonly")
		l.readOnly.Store(false)
		must(t, note(l, "d"))
		l.expect("a b d", 1) // the later connections have no hook to count with
	})
}
