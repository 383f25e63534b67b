package table

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var errNoValues = errors.New("the INSERT is not a plain list of rows, or a quote in it is left open; the dump is read and never run, so dump the table afresh")

func (r *sqlReader) insert() error {
	r.skip("INSERT", "REPLACE", "OR", "IGNORE", "DELAYED", "LOW_PRIORITY", "INTO")
	t := r.table()
	columns, err := r.columnsOf(t)
	if err != nil {
		return err
	}
	if r.skip("OVERRIDING", "SYSTEM", "VALUE", "VALUES"); r.kind != '(' {
		return errNoValues
	}
	for r.kind == '(' {
		row := r.tuple(t, columns)
		if r.kind != ')' {
			return errNoValues
		}
		if err := r.emit(t, row); err != nil {
			return err
		}
		if r.next(); r.kind == ',' {
			r.next()
		}
	}
	if r.kind != ';' && !r.is("ON") {
		return errNoValues
	}
	return nil
}

// tuple reads a row up to its closing bracket.
func (r *sqlReader) tuple(t *sqlTable, columns []Cell) Row {
	row := Row{Line: r.startAt, Cells: make([]Cell, 0, len(columns))}
	n, size := 0, 0
	for more := true; more; more, n = r.kind == ',', n+1 {
		r.next()
		var c Cell
		if n < len(columns) {
			c = columns[n]
		}
		omitted, plain := r.is("DEFAULT"), false
		c.Text, plain = r.literal(slices.Contains(t.binary, c.Key))
		switch size += len(c.Text) + 1; {
		case row.Problem != nil || omitted:
		case size > maxRowSize:
			row.Problem = errRowTooLong
		case !plain:
			row.Problem = fmt.Errorf("column %q holds an SQL expression or a stray quote; the dump is read and never run, so write its value", c.Column)
		default:
			row.Cells, row.Problem = append(row.Cells, c), r.source.checkText(c)
		}
		r.skipItem()
	}
	if row.Problem == nil && n != len(columns) {
		row.Problem = wrongWidth(n, len(columns))
	}
	if row.Problem != nil {
		row.Cells = nil
	}
	return row
}

func wrongWidth(values, columns int) error {
	return fmt.Errorf("the row has %d values, and its table has %d columns", values, columns)
}

// literal reads a value, and reports whether that is all there is to the item.
func (r *sqlReader) literal(binary bool) (text string, plain bool) {
	sign, prefix := "", ""
	if r.kind == '-' {
		sign = "-"
		r.next()
	}
	if r.kind == wordToken && (r.text[0] == '_' || r.is("E", "N", "B", "X")) {
		prefix = strings.ToLower(string(r.text))
		r.next()
	}

	switch quoted := r.kind == stringToken || r.kind == nameToken && r.mysql; {
	case r.is("NULL", "DEFAULT"):
	case quoted && prefix == "x":
		text = hexText(r.text)
	case quoted && prefix != "b" && (binary || prefix == "_binary"):
		text = binaryText(r.text)
	case r.kind == wordToken && bytes.HasPrefix(r.text, []byte("0x")):
		text = hexText(r.text[2:])
	case quoted, r.is("TRUE", "FALSE"), r.kind == wordToken && r.text[0] >= '0' && r.text[0] <= '9':
		text = sign + string(r.text)
	default:
		return "", false
	}
	if r.next(); r.kind == ':' { // PostgreSQL's cast
		r.skipItem()
	}
	return text, r.kind == ',' || r.kind == ')'
}

func hexText(digits []byte) string {
	value, err := hex.AppendDecode(nil, digits)
	if err != nil {
		return "0x" + string(digits)
	}
	return binaryText(value)
}

// binaryText spells in hexadecimal what is no text.
func binaryText(value []byte) string {
	if utf8.Valid(value) && !bytes.ContainsFunc(value, unicode.IsControl) {
		return string(value)
	}
	return "0x" + hex.EncodeToString(value)
}

// copyRows reads PostgreSQL's COPY, whose rows are the lines below it, up to \.
func (r *sqlReader) copyRows() error {
	r.next()
	t := r.table()
	columns, err := r.columnsOf(t)
	if err != nil {
		return err
	}
	if r.skip("FROM", "stdin"); r.kind != ';' {
		return errors.New("only a COPY that ends in FROM stdin can be read; dump the table with pg_dump")
	}

	var fields []string
	for r.restOfLine(); r.err == nil; {
		row := Row{Line: r.line}
		if r.restOfLine(); string(bytes.TrimSpace(r.text)) == `\.` {
			return nil
		} else if r.err != nil {
			break
		}
		fields = fields[:0]
		for field := range strings.SplitSeq(string(r.text), "\t") {
			fields = append(fields, escapedDump.decode(field))
		}
		switch {
		case len(r.text) > maxRowSize:
			row.Problem = errRowTooLong
		case len(r.text) == 0:
			continue
		case len(fields) != len(columns):
			row.Problem = wrongWidth(len(fields), len(columns))
		default:
			row.Cells, row.Problem = r.source.named(columns, fields)
		}
		if err := r.emit(t, row); err != nil {
			return err
		}
	}
	r.kind = endToken
	return nil //nolint:nilerr // the caller reports r.err
}
