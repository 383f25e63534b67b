package table

import (
	"encoding/json/jsontext"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// maxRememberedColumns bounds the names that are kept from row to row.
const maxRememberedColumns = 1000

// objectReader turns JSON objects into rows.
type objectReader struct {
	text    source
	dec     *jsontext.Decoder
	columns map[string]Cell // by their JSON spelling, since every row repeats them
	width   int             // of the last row
}

// read reads the next value. It is no row if it is one of the objects that
// phpMyAdmin puts around rows; readTable, if given, then reads the array in it.
func (o *objectReader) read(readTable func(name string) error) (row Row, isRow bool, err error) {
	if o.dec.PeekKind() != '{' {
		return Row{Problem: errors.New("the row is not a JSON object")}, true, o.dec.SkipValue()
	}

	row.Cells = make([]Cell, 0, o.width)
	var fields []Cell
	isTable := false
	err = o.members(&row.Cells, func(name string) (bool, error) {
		switch kind := o.dec.PeekKind(); {
		case name == "fields" && kind == '{':
			fields = make([]Cell, 0, o.width)
			return true, o.members(&fields, nil)
		case name == "data" && kind == '[' && readTable != nil && slices.Contains([]string{"table", "raw"}, row.Get("type")):
			isTable = true
			return true, readTable(row.Get("name"))
		}
		return false, nil
	})
	if err != nil || isTable || fields == nil && isPreamble(row) {
		return Row{}, false, err
	}

	if fields != nil {
		row = withFields(row, fields)
	}
	o.width = len(row.Cells)
	if row.Problem = o.check(row.Cells); row.Problem != nil {
		row.Cells = nil
	}
	return row, true, nil
}

// members appends an object's members, but for those that special reads itself.
func (o *objectReader) members(cells *[]Cell, special func(name string) (bool, error)) error {
	return each(o.dec, func() error {
		name, err := o.dec.ReadValue()
		if err != nil {
			return err
		}
		c := o.column(name)
		if special != nil {
			if done, err := special(c.Column); done {
				return err
			}
		}
		value, err := o.dec.ReadValue()
		if err != nil {
			return err
		}
		c.Text = textOf(value)
		*cells = append(*cells, c)
		return nil
	})
}

func (o *objectReader) column(name jsontext.Value) Cell {
	c, ok := o.columns[string(name)]
	if !ok {
		if o.columns == nil || len(o.columns) > maxRememberedColumns {
			o.columns = map[string]Cell{}
		}
		c.Column = textOf(name)
		c.Key = Key(c.Column)
		o.columns[string(name)] = c
	}
	return c
}

// textOf leaves invalid UTF-8 as it is, for check to find.
func textOf(value jsontext.Value) string {
	switch {
	case value.Kind() == 'n':
		return ""
	case value.Kind() != '"' || !utf8.Valid(value):
		return string(value)
	}
	var buffer [128]byte
	// The decoder has checked the string. Half a surrogate pair becomes U+FFFD.
	text, _ := jsontext.AppendUnquote(buffer[:0], value)
	return string(text)
}

func (o *objectReader) check(cells []Cell) error {
	seen := make(map[string]struct{}, len(cells))
	for _, c := range cells {
		if _, twice := seen[c.Key]; twice {
			return fmt.Errorf("the row has the column %q twice", c.Column)
		}
		seen[c.Key] = struct{}{}
		if err := o.text.checkText(c); err != nil {
			return err
		}
	}
	return nil
}

// isPreamble reports whether an object is empty, or is one with which
// phpMyAdmin describes its export.
func isPreamble(row Row) bool {
	if len(row.Cells) > 3 {
		return false
	}
	switch row.Get("type") {
	case "header":
		return row.Get("version") != ""
	case "database":
		return len(row.Cells) == 2 && row.Get("name") != ""
	}
	return len(row.Cells) == 0
}

// withFields flattens Django's {"model": …, "pk": …, "fields": {…}}.
func withFields(outer Row, fields []Cell) Row {
	row := Row{Model: outer.Get("model"), Cells: make([]Cell, 0, len(outer.Cells)+len(fields))}
	hasID := slices.ContainsFunc(fields, func(c Cell) bool { return c.Key == "id" })
	for _, c := range outer.Cells {
		if c.Key == "pk" && !hasID {
			c.Column, c.Key = "id", "id"
		}
		if c.Key != "model" {
			row.Cells = append(row.Cells, c)
		}
	}
	row.Cells = append(row.Cells, fields...)
	return row
}
