package table

import (
	"bufio"
	"bytes"
	"errors"
	"strings"
)

// dumpStyle says whether a tab-separated file came straight from a database:
// `mysql --batch`, or PostgreSQL's COPY as text. These quote nothing, and write
// a tab, a line break and a backslash as \t, \n and \\.
type dumpStyle int

const (
	noDump dumpStyle = iota

	// likelyDump has a whole row on every line, so a quote in one name must not
	// run on to a quote in another. A spreadsheet may have saved it, though.
	likelyDump

	escapedDump
)

// escapeLetters follow a backslash, and stand for the byte at the same place in escapedBytes.
const (
	escapeLetters = `\tnr0bfvZ`
	escapedBytes  = "\\\t\n\r\x00\b\f\v\x1a"
)

// detectDump reads the whole file, because one backslash that escapes nothing
// shows that all of them are plain text. So does having neither a null nor a
// doubled backslash: "CORP\nadia" alone is no line break.
func detectDump(text source, h header) (dumpStyle, error) {
	var nulls, doubled, escapes bool
	lines := bufio.NewScanner(text.open())
	lines.Buffer(nil, maxRowSize)
	for n := 1; lines.Scan(); n++ {
		line := lines.Bytes()
		if n < h.line || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if n == h.line && bytes.ContainsRune(line, '"') {
			return noDump, nil
		}
		// A quoted cell that holds a tab or a line break changes the count.
		if bytes.Count(line, []byte("\t")) != len(h.columns)-1 && bytes.ContainsRune(line, '"') {
			return noDump, nil
		}
		for field := range bytes.SplitSeq(line, []byte("\t")) {
			if isNull(string(field)) {
				nulls = true
				continue
			}
			for i := bytes.IndexByte(field, '\\'); i >= 0; i = bytes.IndexByte(field, '\\') {
				if i+1 == len(field) || strings.IndexByte(escapeLetters, field[i+1]) < 0 {
					return noDump, nil
				}
				escapes, doubled = true, doubled || field[i+1] == '\\'
				field = field[i+2:]
			}
		}
	}

	switch {
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		return noDump, nil // reading the rows reports it, with its line
	case doubled, nulls && escapes:
		return escapedDump, lines.Err()
	}
	return likelyDump, lines.Err()
}

func (s dumpStyle) decode(field string) string {
	field = strings.TrimSpace(field)
	if s == likelyDump {
		field = unquoteIfWhole(field)
	}
	if isNull(field) {
		return ""
	}
	if s == likelyDump {
		return field
	}

	var plain strings.Builder
	for {
		before, after, _ := strings.Cut(field, `\`)
		if after == "" {
			return plain.String() + field
		}
		plain.WriteString(before)
		if i := strings.IndexByte(escapeLetters, after[0]); i >= 0 {
			plain.WriteByte(escapedBytes[i])
			after = after[1:]
		}
		field = after
	}
}

// unquoteIfWhole undoes a spreadsheet's quoting, and leaves `"Abu" Ali` alone.
func unquoteIfWhole(field string) string {
	if len(field) < 2 || field[0] != '"' || field[len(field)-1] != '"' {
		return field
	}
	inner := field[1 : len(field)-1]
	if strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return field
	}
	return strings.ReplaceAll(inner, `""`, `"`)
}
