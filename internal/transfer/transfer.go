// Package transfer moves accounts and tokens in from another system's tables,
// and accounts out again.
//
// An import reads its file into temporary SQLite tables, judges the rows there,
// against each other and against the database, and only then copies them over.
// It writes plain SQL, so no hook runs and no message is sent. What it prints,
// errors included, is for the person at the terminal, and names the flags.
package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Deps is what an import or an export works on.
type Deps struct {
	App    core.App
	Config *config.Config
	Audit  *audit.Trail
	Now    func() time.Time
}

// Options are what every import takes. Most are the flags of the same names.
type Options struct {
	Path      string
	Encoding  string
	Delimiter string
	DateOrder string
	Table     string
	Map       []string // THEIRS=OURS

	DryRun      bool
	SkipInvalid bool

	Summary  io.Writer
	Problems io.Writer
	Progress func(step string, done, total int64) // may be nil
}

// subject is what differs between importing users and importing tokens.
type subject interface {
	// columns names those of the staged table that values fills.
	columns() []string
	values(r *row) []any

	// judge sorts out the rows that are there already, at fault or of no use.
	judge(s *stage) error
	// prepare is the last step before the writing.
	prepare(s *stage) error
	// shelf says which indexes the writing may do without.
	shelf(s *stage) (*shelf, error)
	// write copies the fresh rows among some lines, in a transaction. With
	// doubt, it first judges them against the database again.
	write(s *stage, lines span, doubt bool) error

	// describe adds to the summary.
	describe(s *stage, out *printer) error
}

// job is one run of an import.
type job struct {
	Options
	Deps
	source  *source
	counter store.Counter
	noun    string
	subject subject
}

func (j *job) run(ctx context.Context) (err error) {
	s, err := openStage(ctx, j.App, j.subject.columns())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.close()) }()

	var ids reservation
	if !j.DryRun {
		if ids, err = reserve(j.App, j.counter, j.source.highestID); err != nil {
			return err
		}
	}
	found, err := j.check(s)
	if err != nil || j.DryRun || j.refuses(found) {
		if err := errors.Join(err, ids.release(j.App)); err != nil {
			return err
		}
		return j.report(s, false)
	}

	// Again, since another import that was refused may have given the ids back.
	if err := j.counter.Raise(j.App, j.source.highestID); err != nil {
		return err
	}
	if err := j.subject.prepare(s); err != nil {
		return err
	}
	added, err := j.writeAll(s)
	if added > 0 {
		detail := fmt.Sprintf("%s from %s", count(added, j.noun), filepath.Base(j.Path))
		err = errors.Join(err, record(j.Deps, audit.Imported, detail))
	}
	if err != nil {
		return fmt.Errorf("stopped after %s: %w; run the same command again to finish", count(added, j.noun), err)
	}
	return j.report(s, true)
}

func (j *job) check(s *stage) (tally, error) {
	if err := j.load(s); err != nil {
		return tally{}, err
	}
	const aboutAll = 12 // the passes that are needed depend on what the earlier ones find
	var passes int64
	s.checked = func() {
		j.progress("Checking", min(passes, aboutAll-1), aboutAll)
		passes++
	}
	s.checked()
	if err := j.subject.judge(s); err != nil {
		return tally{}, err
	}
	s.checked = func() {}
	j.progress("Checking", 1, 1)
	return s.tally()
}

func (j *job) refuses(t tally) bool { return t[invalid] > 0 && !j.SkipInvalid }

func (o Options) progress(step string, done, total int64) {
	if o.Progress != nil {
		o.Progress(step, done, total)
	}
}

func record(c Deps, action audit.Action, detail string) error {
	ctx := audit.With(context.Background(), &audit.Caller{API: audit.DoorCLI})
	return c.Audit.Record(ctx, c.App, audit.Entry{Action: action, Detail: detail})
}
