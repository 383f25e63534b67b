package table

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

const (
	// headSize is how much of a file is looked at to tell its format.
	headSize = 256 << 10

	// maxRowSize keeps a quote that never closes from filling the memory.
	maxRowSize = 1 << 20
)

var errRowTooLong = errors.New("the row is longer than 1 MiB")

// source is a file's text, which can be read any number of times.
type source struct {
	file     io.ReaderAt
	size     int64
	bomSize  int64
	encoding encoding.Encoding // nil for UTF-8
	progress *atomic.Int64     // may be nil
}

// newSource gives a file's bytes, and the first of them.
func newSource(file *os.File) (s source, head string, err error) {
	info, err := file.Stat()
	if err != nil {
		return source{}, "", err
	}
	if !info.Mode().IsRegular() {
		return source{}, "", errors.New("this is a folder or a pipe; the table is read more than once, so save it as a file")
	}
	s = source{file: file, size: info.Size()}
	head, err = s.head()
	return s, head, err
}

// decode turns the bytes into text.
func (s *source) decode(head, encodingName string) (err error) {
	if err := refuseBinary(head); err != nil {
		return err
	}
	if s.encoding, s.bomSize, err = chooseEncoding(*s, head, encodingName); err != nil {
		return err
	}
	if s.encoding == unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM) || s.encoding == unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM) {
		return checkUTF16(*s)
	}
	return nil
}

// open gives the text from its start, in UTF-8.
func (s source) open() io.Reader {
	var r io.Reader = io.NewSectionReader(s, s.bomSize, s.size-s.bomSize)
	if s.encoding != nil {
		r = s.encoding.NewDecoder().Reader(r)
	}
	return r
}

// ReadAt reads the file's bytes, and notes how far that has come.
func (s source) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	if s.progress != nil {
		s.progress.Store(offset + int64(n))
	}
	if errors.Is(err, io.EOF) && offset+int64(n) < s.size {
		return n, errors.New("the file shrank while it was read")
	}
	return n, err
}

func (s source) head() (string, error) {
	head, err := io.ReadAll(io.LimitReader(s.open(), headSize))
	return string(head), err
}

// named gives the fields of those columns that have a name.
func (s source) named(columns []Cell, fields []string) ([]Cell, error) {
	cells := make([]Cell, 0, len(columns))
	for i, c := range columns {
		if c.Text = fields[i]; c.Key == "" {
			continue
		}
		if err := s.checkText(c); err != nil {
			return nil, err
		}
		cells = append(cells, c)
	}
	return cells, nil
}

// checkText refuses a cell with bytes that the file's encoding does not have.
// A decoder has replaced those already.
func (s source) checkText(c Cell) error {
	if !utf8.ValidString(c.Text) || s.encoding != nil && strings.ContainsRune(c.Text, utf8.RuneError) {
		return fmt.Errorf("column %q has bytes that do not fit the file's encoding; "+
			"type them again, or name the right encoding with --encoding", c.Column)
	}
	return nil
}
