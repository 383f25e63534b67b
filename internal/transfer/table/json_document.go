package table

import (
	"bytes"
	"encoding/json/jsontext"
	"errors"
	"fmt"
	"io"
)

// jsonDocument is an array of objects, or several objects or arrays in a row.
type jsonDocument struct {
	wrapped bool // the arrays are members of an outer object
}

func (f jsonDocument) rows(text source, yield func(Row) bool) error {
	in := &lineCounter{r: text.open()}
	d := documentReader{objectReader{text: text, dec: newDecoder(in)}, in, yield}

	var err error
	for err == nil {
		switch kind := d.dec.PeekKind(); {
		case kind == '[':
			err = d.array("")
		case kind == '{' && f.wrapped:
			err = d.wrapper()
		default:
			err = d.element("")
		}
	}

	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("line %d: %w", d.lineAt(syntax.ByteOffset), invalidJSON(err))
	}
	if errors.Is(err, errRowTooLong) {
		return fmt.Errorf("line %d: %w", d.lineAt(d.dec.InputOffset()), errRowTooLong)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

type documentReader struct {
	objectReader
	in    *lineCounter
	yield func(Row) bool
}

// each calls read for every element or member of the value that comes next.
func each(dec *jsontext.Decoder, read func() error) error {
	_, err := dec.ReadToken()
	for err == nil {
		if kind := dec.PeekKind(); kind == ']' || kind == '}' {
			_, err = dec.ReadToken()
			break
		}
		err = read()
	}
	return err
}

func (d *documentReader) array(model string) error {
	return each(d.dec, func() error { return d.element(model) })
}

func (d *documentReader) wrapper() error {
	return each(d.dec, func() error {
		name, err := d.dec.ReadToken()
		if err != nil {
			return err
		}
		if model := name.String(); d.dec.PeekKind() == '[' {
			return d.array(model)
		}
		return d.dec.SkipValue()
	})
}

func (d *documentReader) element(model string) error {
	d.in.sinceRow = 0
	d.dec.PeekKind() // so that the buffer reaches the element
	unread := d.dec.UnreadBuffer()
	gap := len(unread) - len(bytes.TrimLeft(unread, ", \t\r\n"))
	line := d.lineAt(d.dec.InputOffset() + int64(gap))

	row, isRow, err := d.read(d.array)
	if err != nil || !isRow {
		return err
	}
	if row.Line = line; row.Model == "" {
		row.Model = model
	}
	if !d.yield(row) {
		return errStopped
	}
	return nil
}

// lineAt gives the line of an offset that the decoder has not passed yet.
func (d *documentReader) lineAt(offset int64) int {
	unread := d.dec.UnreadBuffer()
	skip := min(max(offset-d.dec.InputOffset(), 0), int64(len(unread)))
	return 1 + d.in.lineEnds - bytes.Count(unread[skip:], []byte("\n"))
}

// lineCounter counts the lines that the decoder has taken, and stops a row
// that has no end.
type lineCounter struct {
	r        io.Reader
	lineEnds int
	sinceRow int
}

func (c *lineCounter) Read(p []byte) (int, error) {
	if c.sinceRow > maxRowSize {
		return 0, errRowTooLong
	}
	// Small reads leave lineAt little to count.
	n, err := c.r.Read(p[:min(len(p), 8<<10)])
	c.lineEnds += bytes.Count(p[:n], []byte("\n"))
	c.sinceRow += n
	return n, err
}
