package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

var (
	errOpenQuote  = errors.New(`a quoted cell does not end where it should; a quote inside one is written twice ("")`)
	errOpenQuotes = errors.New("too many quoted cells do not end where they should; export the table again")
)

// dialect is how a delimited file is spelled.
type dialect struct {
	delimiter byte
	lineEnd   byte
	dump      dumpStyle
}

// record is a row before its cells have names.
type record struct {
	line    int
	fields  []string
	problem error

	// text is its first line as it was written, and more are the lines that a quote took in.
	text string
	more []string
}

// recordReader splits delimited text. encoding/csv would not serve: it cannot
// keep a quoted cell's spaces while trimming the others, drops carriage
// returns, and loses every row after a stray quote.
type recordReader struct {
	dialect
	in     *bufio.Reader
	line   int
	unread []string // lines given back, the next one last
	taken  []string // the current record's lines after its first
	size   int      // of those lines
	fields []string

	// spare is how many bytes may still be read twice. Without a limit, a file
	// whose every line opens a quote would take quadratic time.
	spare int64
}

func newRecordReader(r io.Reader, longestLine int, d dialect) *recordReader {
	return &recordReader{dialect: d, in: bufio.NewReaderSize(r, longestLine+1), spare: 2 * maxRowSize}
}

// next gives io.EOF at the end. A record's fields last until the next call.
func (r *recordReader) next() (record, error) {
	text, err := r.nextLine()
	if err != nil {
		return record{}, err
	}
	rec := record{line: r.line, text: text}
	r.fields, r.taken, r.size = r.fields[:0], r.taken[:0], 0

	if r.dump != noDump {
		for field := range strings.SplitSeq(text, "\t") {
			r.fields = append(r.fields, r.dump.decode(field))
		}
	} else if err = r.split(text); errors.Is(err, errOpenQuote) {
		if r.spare -= int64(r.size); r.spare < 0 {
			return record{}, fmt.Errorf("line %d: %w", rec.line, errOpenQuotes)
		}
		// The lines that the quote swallowed are most likely rows of their own.
		for _, line := range slices.Backward(r.taken) {
			r.unread = append(r.unread, line)
		}
		r.line, rec.problem = rec.line, err
		return rec, nil
	}
	rec.fields, rec.more = r.fields, r.taken
	return rec, err
}

func (r *recordReader) nextLine() (string, error) {
	r.line++
	if last := len(r.unread) - 1; last >= 0 {
		line := r.unread[last]
		r.unread = r.unread[:last]
		return line, nil
	}
	line, err := r.in.ReadSlice(r.lineEnd)
	r.spare += 2 * int64(len(line))
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		return "", fmt.Errorf("line %d: %w", r.line, errRowTooLong)
	case errors.Is(err, io.EOF) && len(line) > 0:
		return strings.TrimSuffix(string(line), "\x1a"), nil // DOS programs end a file with Ctrl-Z
	}
	return string(line), err
}

func (r *recordReader) split(text string) error {
	delimiter := string(r.delimiter)
	for more := true; more; {
		var field, rest string
		if quoted, ok := strings.CutPrefix(strings.TrimLeft(text, " "), `"`); ok {
			var err error
			if field, text, err = r.readQuoted(quoted); err != nil {
				return err
			}
			if rest, text, more = strings.Cut(text, delimiter); strings.TrimSpace(rest) != "" {
				return errOpenQuote
			}
		} else {
			field, text, more = strings.Cut(text, delimiter)
			field = strings.TrimSpace(field)
		}
		if isNull(field) {
			field = ""
		}
		r.fields = append(r.fields, field)
	}
	return nil
}

// readQuoted reads up to the closing quote, over as many lines as it takes.
func (r *recordReader) readQuoted(text string) (field, rest string, err error) {
	var whole strings.Builder
	for {
		part, after, found := strings.Cut(text, `"`)
		switch {
		case found && strings.HasPrefix(after, `"`):
			whole.WriteString(text[:len(part)+1])
			text = after[1:]
		case found:
			return whole.String() + part, after, nil
		default:
			whole.WriteString(part)
			if text, err = r.continuation(); err != nil {
				return "", "", err
			}
		}
	}
}

func (r *recordReader) continuation() (string, error) {
	if r.size > maxRowSize {
		return "", errOpenQuote
	}
	line, err := r.nextLine()
	if errors.Is(err, io.EOF) {
		return "", errOpenQuote
	}
	r.taken, r.size = append(r.taken, line), r.size+len(line)
	return line, err
}

func isNull(field string) bool {
	return field == "NULL" || field == `\N`
}
