package transfer

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// finding is why a row is invalid or skipped.
type finding struct {
	verdict state
	heading string
	cause   string
}

// row reads the cells of one row by our names for them. A cell that cannot be
// read gives a zero value and a finding, so that one run reports every problem.
type row struct {
	*source
	from     table.Row
	line     int
	cells    map[field]string
	findings []finding
}

func (s *source) newRow() *row { return &row{source: s, cells: map[field]string{}} }

func (r *row) reset(from table.Row) {
	clear(r.cells)
	r.from, r.line, r.findings = from, from.Line, nil
	for _, c := range from.Cells {
		if f := r.fields[c.Key]; f != "" {
			r.cells[f] = c.Text
		}
	}
}

func (r *row) refuse(f field, format string, args ...any) {
	r.findings = append(r.findings, finding{invalid, r.headings[f], fmt.Sprintf(format, args...)})
}

func (r *row) skip(f field, format string, args ...any) {
	r.findings = append(r.findings, finding{skipped, r.headings[f], fmt.Sprintf(format, args...)})
}

// ok notes an error, and reports whether there was none.
func (r *row) ok(f field, err error) bool {
	if err != nil {
		r.refuse(f, "%v", err)
	}
	return err == nil
}

// word is a cell that holds no prose, without the spaces and direction marks around it.
func (r *row) word(f field) string {
	s := strings.TrimFunc(r.cells[f], func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
	if s == "NULL" || s == `\N` { // in quotes, or as a JSON string
		return ""
	}
	return s
}

func (r *row) limited(f field, text string, limit int) string {
	if n := utf8.RuneCountInString(text); n > limit {
		r.refuse(f, "it has %d characters, and the limit is %d", n, limit)
	}
	return text
}

func (r *row) flag(f field) bool {
	if r.cells[f] == "" {
		return false
	}
	b, err := table.Bool(r.cells[f])
	return r.ok(f, err) && b
}

func (r *row) time(f field) time.Time {
	if r.cells[f] == "" {
		return time.Time{}
	}
	t, err := table.Time(r.cells[f], r.order)
	if !r.ok(f, err) {
		return time.Time{}
	}
	return t
}

// id reads a cell that holds a positive whole number, a UUID or nothing.
func (r *row) id(f field) (number int64, id string) {
	text := r.word(f)
	if len(text) >= 32 {
		if parsed, err := uuid.Parse(text); err == nil {
			return 0, parsed.String()
		}
	}
	digits, err := table.Digits(text)
	if !r.ok(f, err) || digits == "" {
		return 0, ""
	}
	if number, err = table.Int(digits); err != nil || number < 1 || number > maxID {
		r.refuse(f, "%s is neither a UUID nor a whole number from 1 to %d", quote(text), int64(maxID))
		return 0, ""
	}
	return number, ""
}

// stamp spells a time as the database has it.
func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(types.DefaultDateLayout)
}

// mark is a digest by which a value is known again. That of nothing is 0.
func mark(value string) int64 {
	if value == "" {
		return 0
	}
	sum := sha256.Sum256([]byte(value))
	return int64(binary.BigEndian.Uint64(sum[:]))
}
