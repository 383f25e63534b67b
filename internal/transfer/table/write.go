package table

import (
	"bufio"
	"encoding/json/jsontext"
	"fmt"
	"io"
	"strings"
)

// Writer writes rows that Open reads back unchanged. Call Flush at the end.
type Writer struct {
	out       *bufio.Writer
	columns   []string
	appendRow func(line []byte, columns []string, values []Value) []byte
}

// NewCSVWriter writes CSV in UTF-8, with the byte-order mark that Excel needs
// to show Arabic. Text that a spreadsheet would run or alter, such as =1+1 or
// +963944567890, gets an apostrophe before it, and a last, empty column named
// miftah_escaped says so.
func NewCSVWriter(w io.Writer, columns []string) *Writer {
	header := []byte(utf8BOM)
	for _, name := range columns {
		header = append(appendCSVField(header, name), ',')
	}
	out := bufio.NewWriter(w)
	_, _ = out.Write(append(header, escapeColumn+"\r\n"...)) // an error stays, for Write and Flush to return
	return &Writer{out, columns, appendCSVRow}
}

// NewJSONLinesWriter writes one object on each line.
func NewJSONLinesWriter(w io.Writer, columns []string) *Writer {
	return &Writer{bufio.NewWriter(w), columns, appendJSONRow}
}

// Write writes one row, with a value for each column.
func (w *Writer) Write(values ...Value) error {
	if len(values) != len(w.columns) {
		return fmt.Errorf("a row of %d values was given for %d columns", len(values), len(w.columns))
	}
	_, err := w.out.Write(w.appendRow(w.out.AvailableBuffer(), w.columns, values))
	return err
}

// Flush writes out what is buffered.
func (w *Writer) Flush() error {
	return w.out.Flush()
}

func appendCSVRow(line []byte, _ []string, values []Value) []byte {
	for _, v := range values {
		if v.kind == textValue {
			v.text = escape(v.text)
		}
		line = append(appendCSVField(line, v.text), ',')
	}
	return append(line, "\r\n"...)
}

func appendCSVField(line []byte, text string) []byte {
	if !strings.ContainsAny(text, ",;|\t\"\r\n") && text == strings.TrimSpace(text) {
		return append(line, text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(text, `"`, `""`)...)
	return append(line, '"')
}

func appendJSONRow(line []byte, columns []string, values []Value) []byte {
	line = append(line, '{')
	for i, v := range values {
		if i > 0 {
			line = append(line, ',')
		}
		// AppendQuote fails only on invalid UTF-8, which it replaces.
		line, _ = jsontext.AppendQuote(line, columns[i])
		line = append(line, ':')
		switch v.kind {
		case nullValue:
			line = append(line, "null"...)
		case literalValue:
			line = append(line, v.text...)
		default:
			line, _ = jsontext.AppendQuote(line, v.text)
		}
	}
	return append(line, "}\n"...)
}
