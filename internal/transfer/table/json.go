package table

import (
	"bufio"
	"bytes"
	"encoding/json/jsontext"
	"errors"
	"fmt"
	"io"
	"strings"
)

// detectJSON tells the shapes of JSON apart, by text that starts with [ or {.
func detectJSON(head string, isKnown func(string) bool) format {
	first, rest, _ := strings.Cut(strings.TrimSpace(head), "\n")
	switch {
	case first[0] == '[':
		return jsonDocument{}
	case rest != "" && jsontext.Value(first).IsValid():
		return jsonLines{}
	case isWrapper(head, isKnown):
		return jsonDocument{wrapped: true}
	case strings.HasPrefix(strings.TrimSpace(rest), "{"):
		return jsonLines{} // whose first line is damaged
	}
	return jsonDocument{}
}

// isWrapper reports whether an object holds the rows, as {"users": [{…}]}
// does, and is not a row itself.
func isWrapper(head string, isKnown func(string) bool) bool {
	dec := newDecoder(strings.NewReader(head))
	for _, err := dec.ReadToken(); err == nil && dec.PeekKind() == '"'; err = dec.SkipValue() {
		name, nameErr := dec.ReadToken()
		if nameErr != nil || isKnown != nil && isKnown(Key(name.String())) {
			return false
		}
		if value := strings.TrimLeft(head[dec.InputOffset():], ": \t\r\n"); strings.HasPrefix(value, "[") {
			if strings.HasPrefix(strings.TrimSpace(value[1:]), "{") {
				return true
			}
		}
	}
	return false
}

// newDecoder lets through what we report ourselves, for one row and not the file.
func newDecoder(r io.Reader) *jsontext.Decoder {
	return jsontext.NewDecoder(r, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// jsonLines has one object on each line, so a damaged line spoils no other.
type jsonLines struct{}

func (jsonLines) rows(text source, yield func(Row) bool) error {
	lines := bufio.NewScanner(text.open())
	lines.Buffer(nil, maxRowSize)
	var line bytes.Buffer
	objects := objectReader{text: text, dec: newDecoder(&line)}

	n := 1
	for ; lines.Scan(); n++ {
		line.Reset()
		line.Write(bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte(utf8BOM))))
		if line.Len() == 0 {
			continue
		}
		objects.dec.Reset(&line, objects.dec.Options())
		row, isRow, err := objects.read(nil)
		if _, end := objects.dec.ReadToken(); err == nil && !errors.Is(end, io.EOF) {
			err = errors.New("there is text after the object")
		}
		if err != nil {
			row, isRow = Row{Problem: invalidJSON(err)}, true
		}
		if row.Line = n; isRow && !yield(row) {
			return errStopped
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d: %w", n, errRowTooLong)
	}
	return lines.Err()
}

// invalidJSON leaves out the decoder's byte offset, which counts decoded text.
func invalidJSON(err error) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		err = syntax.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the JSON is cut short")
	}
	return fmt.Errorf("the JSON is not valid: %w", err)
}
