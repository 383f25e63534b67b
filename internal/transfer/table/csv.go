package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// furniturePattern fits the rules and the row count that psql and mysql print.
var furniturePattern = regexp.MustCompile(`^([-+=]{3,}|\(\d+ rows?\))$`)

// csvFormat reads the rows below a header.
type csvFormat struct {
	dialect dialect
	header  header

	columns   []Cell // without text; one for each field that a row may have
	minFields int    // up to the last column that has a name
	escaped   bool   // the file is one of ours: see escapeColumn
}

func newCSV(d dialect, h header, firstRows []record) (*csvFormat, error) {
	f := &csvFormat{dialect: d, header: h}
	for i, name := range h.columns {
		c := Cell{Column: strings.TrimSpace(name), Key: Key(name)}
		f.columns = append(f.columns, c)
		if c.Key == "" {
			continue
		}
		if first := slices.IndexFunc(f.columns, func(o Cell) bool { return o.Key == c.Key }); first < i {
			return nil, fmt.Errorf("line %d: columns %d (%q) and %d (%q) have the same name; rename or remove one",
				h.line, first+1, f.columns[first].Column, i+1, c.Column)
		}
		if c.Key == Key(escapeColumn) {
			f.escaped, f.columns[i] = true, Cell{}
		} else {
			f.minFields = i + 1
		}
	}

	// Some programs end every row with a delimiter. In only some rows, it is
	// the sign of a cell that was split in two.
	otherwise := func(r record) bool { return len(r.fields) != len(h.columns)+1 || r.fields[len(h.columns)] != "" }
	if len(firstRows) > 1 && !slices.ContainsFunc(firstRows, otherwise) {
		f.columns = append(f.columns, Cell{})
	}
	return f, nil
}

func (f *csvFormat) rows(text source, yield func(Row) bool) error {
	r := newRecordReader(text.open(), maxRowSize, f.dialect)
	for {
		rec, err := r.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if row, ok := f.row(text, rec); ok && !yield(row) {
			return errStopped
		}
	}
}

func (f *csvFormat) row(text source, rec record) (row Row, isRow bool) {
	if rec.line <= f.header.line || rec.problem == nil && f.holdsNoData(rec.fields) {
		return Row{}, false
	}
	if row = (Row{Line: rec.line, Problem: cmp.Or(rec.problem, f.strayQuote(rec))}); row.Problem == nil {
		row.Cells, row.Problem = f.cells(text, rec.fields)
	}
	return row, true
}

// holdsNoData also skips the header where files that were joined repeat it.
func (f *csvFormat) holdsNoData(fields []string) bool {
	if len(fields) == 1 && f.minFields > 1 && furniturePattern.MatchString(fields[0]) {
		return true
	}
	return filled(fields) == 0 || f.minFields > 1 && slices.EqualFunc(fields, f.header.columns, func(field, name string) bool {
		return strings.TrimPrefix(field, utf8BOM) == name
	})
}

func (f *csvFormat) cells(text source, fields []string) ([]Cell, error) {
	if len(fields) < f.minFields {
		return nil, fmt.Errorf("the row has %d cells, and the header has %d; it is cut short, or has a line break "+
			"outside quotes", len(fields), f.minFields)
	}
	if len(fields) > len(f.columns) {
		return nil, fmt.Errorf("the row has %d cells, and the header has %d; a cell that holds %q needs quotes",
			len(fields), len(f.header.columns), string(f.dialect.delimiter))
	}

	cells := make([]Cell, 0, len(fields))
	for i, field := range fields {
		c := f.columns[i]
		if c.Key == "" {
			if field == "" {
				continue
			}
			if i >= f.minFields && f.dialect.delimiter != 0 { // a sheet has no delimiter
				return nil, fmt.Errorf("cell %d has no column name; name it, or quote the cell before it that holds %q",
					i+1, string(f.dialect.delimiter))
			}
			c.Column = fmt.Sprintf("column %d", i+1)
			c.Key = Key(c.Column)
		}
		if c.Text = field; f.escaped {
			c.Text = unescape(field)
		}
		if err := text.checkText(c); err != nil {
			return nil, err
		}
		cells = append(cells, c)
	}
	return cells, nil
}
