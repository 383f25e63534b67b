package transfer

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// finding is why a row is invalid or skipped, or a warning about it.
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
	// In quotes, as a JSON string, or as Supabase's editor writes it.
	if s == "NULL" || s == `\N` || s == "null" && f != fieldUsername && f != fieldName {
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

// event reads a cell that holds true or false, or the time at which it became true.
func (r *row) event(f field) (happened bool, at time.Time) {
	happened, at, err := table.Event(r.cells[f], r.order)
	r.ok(f, err)
	return happened, at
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
