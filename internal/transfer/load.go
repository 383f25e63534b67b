package transfer

import (
	"database/sql"
	"fmt"
	"strings"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// load reads every row into the stage, with what is wrong in its own cells.
func (j *job) load(s *stage) error {
	width := len(j.subject.columns())
	insert, err := s.conn.PrepareContext(s.ctx, "INSERT INTO staged VALUES (?, ?, ?"+strings.Repeat(", ?", width)+")")
	if err != nil {
		return err
	}
	defer insert.Close()
	note, err := s.conn.PrepareContext(s.ctx, "INSERT INTO findings VALUES (?, ?, ?, ?)")
	if err != nil {
		return err
	}
	defer note.Close()

	// A deferred transaction that touches only temporary tables takes no lock.
	if err := s.exec("BEGIN DEFERRED"); err != nil {
		return err
	}
	r := j.source.newRow()
	err = j.source.each(s.ctx, "Reading", func(from table.Row) error {
		if !j.source.wants(from) {
			return nil
		}
		r.reset(from)
		values := j.subject.values(r)
		if from.Problem != nil {
			r.findings = []finding{{verdict: invalid, cause: from.Problem.Error()}}
		}
		s.rows++
		if err := stageRow(insert, note, s.rows, r, values); err != nil {
			return fmt.Errorf("a temporary file cannot be written (TMPDIR says where it goes): %w", err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.exec("COMMIT")
}

func stageRow(insert, note *sql.Stmt, place int64, r *row, values []any) error {
	verdict := fresh
	for _, f := range r.findings {
		if verdict != invalid && f.verdict != warned {
			verdict = f.verdict
		}
		if _, err := note.Exec(place, string(f.verdict), f.heading, f.cause); err != nil {
			return err
		}
	}
	_, err := insert.Exec(append([]any{place, int64(r.line), string(verdict)}, values...)...)
	return err
}
