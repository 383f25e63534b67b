package transfer

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// printer writes lines that may quote a file, whose text must not steer the terminal.
type printer struct{ *bufio.Writer }

func (p *printer) line(format string, args ...any) {
	text := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, fmt.Sprintf(format, args...))
	_, _ = p.WriteString(text + "\n") // an error stays, for Flush to return
}

// report prints every finding and the summary. It fails if the import did.
func (j *job) report(s *stage, written bool) error {
	t, err := s.tally()
	if err != nil {
		return err
	}
	if err := j.printFindings(s); err != nil {
		return err
	}

	out := &printer{bufio.NewWriter(j.Summary)}
	switch {
	case written:
		out.line("Imported %s.", count(t[fresh], j.noun))
	case j.refuses(t):
		out.line("With --skip-invalid, %s would be imported.", count(t[fresh], j.noun))
	default:
		out.line("Dry run: %s would be imported. Nothing was written.", count(t[fresh], j.noun))
	}
	if t[known] > 0 {
		out.line("Already imported, and left alone: %d.", t[known])
	}
	if t[skipped] > 0 {
		out.line("Skipped: %d.", t[skipped])
	}
	if t[invalid] > 0 {
		out.line("Invalid: %d.", t[invalid])
	}
	j.source.describe(out)
	if err := errors.Join(j.subject.describe(s, out), out.Flush()); err != nil {
		return err
	}

	switch {
	case !j.refuses(t):
		return nil
	case written:
		return fmt.Errorf("%s could not be imported, because of accounts that were made meanwhile; the rest were", count(t[invalid], "row"))
	}
	return fmt.Errorf("nothing was imported, because of %s; correct the file, or import the rest with --skip-invalid",
		count(t[invalid], "invalid row"))
}

func (j *job) printFindings(s *stage) error {
	out := &printer{bufio.NewWriter(j.Problems)}
	var (
		f           finding
		place, line int64
	)
	shared, err := s.number("SELECT count(*) FROM staged AS a JOIN staged AS b ON b.place = a.place + 1 WHERE a.place = 1 AND a.line = b.line")
	if err != nil {
		return err
	}
	err = s.each(`SELECT place, line, findings.state, heading, cause FROM findings JOIN staged USING (place)
		WHERE findings.state != 'warned' OR staged.state != 'known' ORDER BY place, findings.rowid`, []any{&place, &line, &f.verdict, &f.heading, &f.cause}, func() {
		where := fmt.Sprintf("line %d", line)
		if shared > 0 { // JSON or an INSERT on one line
			where += fmt.Sprintf(", row %d", place)
		}
		if f.heading != "" {
			where += ", column " + f.heading
		}
		switch f.verdict {
		case skipped:
			f.cause = "skipped: " + f.cause
		case warned:
			f.cause = "warning: " + f.cause
		}
		out.line("%s: %s", where, f.cause)
	})
	return errors.Join(err, out.Flush())
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// quote shows a cell in a message, but never all of a hash in the wrong column.
func quote(text string) string {
	const shown = 40
	if runes := []rune(text); len(runes) > shown {
		text = string(runes[:shown]) + "…"
	}
	return strconv.Quote(text)
}
