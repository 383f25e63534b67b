package table

import (
	"strconv"
	"strings"
	"time"
)

// Value is a cell to write. The zero Value is a null.
type Value struct {
	text string
	kind valueKind
}

type valueKind int

const (
	nullValue    valueKind = iota
	textValue              // anyone's words, which a spreadsheet must not interpret
	timeValue              // a string in JSON
	literalValue           // a number or a boolean
)

// TextValue is text that stays text. Empty text is a null.
func TextValue(s string) Value {
	if s == "" {
		return Value{}
	}
	return Value{strings.ToValidUTF8(s, "\uFFFD"), textValue}
}

// IntValue is a whole number.
func IntValue(n int64) Value {
	return Value{strconv.FormatInt(n, 10), literalValue}
}

// BoolValue is true or false.
func BoolValue(b bool) Value {
	return Value{strconv.FormatBool(b), literalValue}
}

// TimeValue is a moment, written in UTC as RFC 3339. The zero time is a null.
func TimeValue(t time.Time) Value {
	if t.IsZero() {
		return Value{}
	}
	return Value{t.UTC().Format(time.RFC3339Nano), timeValue}
}
