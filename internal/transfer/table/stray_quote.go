package table

import (
	"fmt"
	"slices"
	"strings"
)

// strayQuote tells a quote that was opened by mistake, and closed by another
// some rows further down, from a cell that has several lines. The lines that it
// took in are not read as rows, since a user may have typed them into a cell.
func (f *csvFormat) strayQuote(rec record) error {
	if len(rec.more) == 0 || f.escaped {
		return nil
	}
	first, width := f.dialect.shapes(rec.text), len(f.header.columns)
	looksLikeRow := func(line string) bool {
		other := f.dialect.shapes(line)
		if len(other) < f.minFields || len(other) != len(first) {
			return false
		}
		for i, s := range first {
			if s != prose && s == other[i] {
				return true
			}
		}
		return false
	}
	if fits := len(rec.fields) >= f.minFields && len(rec.fields) <= max(width, len(f.columns)); fits && !slices.ContainsFunc(rec.more, looksLikeRow) {
		return nil
	}

	taken := fmt.Sprintf("line %d", rec.line+1)
	if last := rec.line + len(rec.more); len(rec.more) == 2 {
		taken = fmt.Sprintf("lines %d and %d", rec.line+1, last)
	} else if len(rec.more) > 2 {
		taken = fmt.Sprintf("lines %d to %d", rec.line+1, last)
	}
	return fmt.Errorf("a quote takes in %s, which seems to be a mistake; remove it, or close it on this line", taken)
}

// shape is what a cell looks like.
type shape int

const (
	prose shape = iota
	digits
	address
	code // letters and digits without a space, such as a hash or an id
)

// shapes splits one line, taking a quote that does not close on it for text.
func (d dialect) shapes(line string) (all []shape) {
	for more := true; more; {
		var field string
		field, line, more = d.cutLoosely(line)
		switch field = strings.Trim(field, "\" \r\n"); {
		case !strings.ContainsAny(field, "0123456789@"):
			all = append(all, prose)
		case strings.Trim(field, "0123456789+-:/. ") == "":
			all = append(all, digits)
		case strings.Contains(field, " "):
			all = append(all, prose)
		case strings.Contains(field, "@"):
			all = append(all, address)
		default:
			all = append(all, code)
		}
	}
	return all
}

// cutLoosely cuts the first cell off a line. A quoted one ends at a quote
// before a delimiter or the line's end, whatever other quotes it holds.
func (d dialect) cutLoosely(line string) (field, rest string, more bool) {
	delimiter := string(d.delimiter)
	if inner, quoted := strings.CutPrefix(line, `"`); quoted {
		if field, rest, more = strings.Cut(inner, `"`+delimiter); more {
			return strings.ReplaceAll(field, `""`, `"`), rest, true
		}
		if field, whole := strings.CutSuffix(strings.TrimSpace(inner), `"`); whole {
			return strings.ReplaceAll(field, `""`, `"`), "", false
		}
	}
	return strings.Cut(line, delimiter)
}
