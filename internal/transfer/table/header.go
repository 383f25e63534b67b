package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// sampleRecords is how far down a header is looked for.
const sampleRecords = 50

// sepPattern is the line with which a file tells Excel its delimiter.
var sepPattern = regexp.MustCompile(`(?i)^\s*"?sep=([\t!#-~])"?[ ,;\t]*[\r\n]`)

// header is a row that may name the columns.
type header struct {
	line    int
	columns []string
	known   int // how many of them the caller expects
}

func detectCSV(text source, head string, opts Options) (format, error) {
	delimiters, skip := ",;\t|", 0
	if m := sepPattern.FindStringSubmatch(head); m != nil {
		delimiters, skip = m[1], strings.Count(m[0], string(lineEndOf(head)))
		skip = max(skip, 1)
	}
	switch given := opts.Delimiter; {
	case given == "tab", given == `\t`:
		delimiters = "\t"
	case len(given) == 1 && given[0] < 0x80 && !strings.ContainsAny(given, "\" \r\n"):
		delimiters = given
	case given != "":
		return nil, fmt.Errorf(`--delimiter %q cannot be used; give one character, such as ";", or "tab"`, given)
	}

	if f, ok := detectFirebase(head, delimiters, 1); ok {
		return f, nil
	}

	var (
		best header
		d    dialect
	)
	for i := range len(delimiters) {
		try := dialect{delimiter: delimiters[i], lineEnd: lineEndOf(head)}
		h := findHeader(sample(head, try, skip), opts.Known)
		if h.known > best.known || h.known == best.known && len(h.columns) > len(best.columns) {
			best, d = h, try
		}
	}
	if line := quoteInHeader(head, delimiters, best, opts.Known); line > 0 {
		return nil, fmt.Errorf("line %d: a quote in the header is left open; close it or remove it", line)
	}
	if best.line == 0 {
		if f, ok := detectFirebase(head, delimiters, sampleRecords); ok { // whose first row is damaged
			return f, nil
		}
		return nil, errors.New("no header row with a known column name was found; add one, " +
			"or see whether the file needs --delimiter or --encoding")
	}

	if d.delimiter == '\t' && d.lineEnd == '\n' {
		var err error
		if d.dump, err = detectDump(text, best); err != nil {
			return nil, err
		}
	}
	return newCSV(d, best, sample(head, d, best.line))
}

// quoteInHeader finds a line that would be a better header than the best, but for a quote that it leaves open.
func quoteInHeader(head, delimiters string, best header, isKnown func(string) bool) (line int) {
	for text := range strings.SplitSeq(head, string(lineEndOf(head))) {
		if line++; line > cmp.Or(best.line, sampleRecords) {
			break
		}
		if strings.Count(text, `"`)%2 == 0 {
			continue
		}
		for _, delimiter := range delimiters {
			if h := findHeader([]record{{line: line, fields: strings.Split(text, string(delimiter))}}, isKnown); h.known > best.known {
				return line
			}
		}
	}
	return 0
}

// lineEndOf allows for old Mac files, whose lines end in a carriage return alone.
func lineEndOf(head string) byte {
	if i := strings.IndexAny(head, "\r\n"); i >= 0 && !strings.HasPrefix(strings.TrimLeft(head[i:], "\r"), "\n") {
		return '\r'
	}
	return '\n'
}

// sample gives the first records after a line that are neither blank nor broken.
func sample(head string, d dialect, afterLine int) (records []record) {
	r := newRecordReader(strings.NewReader(head), len(head), d)
	for len(records) < sampleRecords {
		rec, err := r.next()
		if err != nil {
			break
		}
		if rec.line > afterLine && filled(rec.fields) > 0 {
			rec.fields = slices.Clone(rec.fields)
			records = append(records, rec)
		}
	}
	return records
}

// findHeader picks the first row with the most known names. Below a row that is
// as full, most of its names must be known, or it is data that reads "email".
func findHeader(records []record, isKnown func(string) bool) (best header) {
	fullest := 0
	for _, rec := range records {
		h := header{line: rec.line, columns: rec.fields}
		if isKnown == nil {
			return h
		}
		for _, name := range rec.fields {
			if key := Key(name); key != "" && !strings.ContainsAny(name, ",;\t|") && isKnown(key) {
				h.known++
			}
		}
		n := filled(rec.fields)
		if h.known > best.known && (n > fullest || 2*h.known > n) {
			best = h
		}
		fullest = max(fullest, n)
	}
	return best
}

func filled(fields []string) (n int) {
	for _, field := range fields {
		if field != "" {
			n++
		}
	}
	return n
}
