package table

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A spreadsheet takes a cell that starts with escapeMark as text. Our CSV ends
// with the empty column escapeColumn, which outlives a trip through a
// spreadsheet. Only in a file that has it does the reader take the mark off, so
// the apostrophes of other files stay.
const (
	escapeMark   = "'"
	escapeColumn = "miftah_escaped"
)

const (
	formulaStarts = "=+-@＝＋－＠"

	// A spreadsheet that expects semicolons, as in most of Europe and the Arab
	// world, does not see our quotes, and starts a new cell after any of these.
	cellBreaks = ";\t\r\n"
)

// escape puts the mark wherever a spreadsheet might find a formula in text.
func escape(text string) string {
	var out strings.Builder
	if needsEscape(text) {
		out.WriteString(escapeMark)
	}
	for part, rest := cutAfterBreak(text); part != ""; part, rest = cutAfterBreak(rest) {
		out.WriteString(part)
		if next, _ := utf8.DecodeRuneInString(strings.TrimLeft(rest, ` "`)); strings.ContainsRune(formulaStarts+escapeMark, next) {
			out.WriteString(escapeMark)
		}
	}
	return out.String()
}

func unescape(text string) string {
	var out strings.Builder
	for text != "" {
		var part string
		part, text = cutAfterBreak(text)
		out.WriteString(strings.TrimPrefix(part, escapeMark))
	}
	return out.String()
}

func cutAfterBreak(text string) (part, rest string) {
	if i := strings.IndexAny(text, cellBreaks); i >= 0 {
		return text[:i+1], text[i+1:]
	}
	return text, ""
}

// needsEscape reports whether a spreadsheet would take text for a formula or a
// number, or the reader for a null or for escaped text.
func needsEscape(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune(formulaStarts+escapeMark, first) ||
		unicode.IsSpace(first) || unicode.In(first, unicode.Cc, unicode.Cf) ||
		isNull(text) ||
		unicode.IsDigit(first) && strings.Trim(text, "0123456789.,:/-+eE% ") == ""
}
