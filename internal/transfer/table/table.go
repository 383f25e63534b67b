// Package table reads and writes rows of named cells. It streams CSV, JSON,
// JSON Lines, SQL dumps and .xlsx workbooks as databases export them and as
// people save them, and knows nothing of what the rows mean.
//
// Its errors are written for the person at the terminal. Where a file is
// ambiguous they name the flag that settles it, so a command that uses this
// package must offer --encoding, --delimiter and --date-order.
package table

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"
	"sync/atomic"
	"unicode"
)

// Options settle what cannot be told from a file. The zero value detects all.
type Options struct {
	// Encoding is the value of --encoding, such as "windows-1256". A
	// byte-order mark outranks it.
	Encoding string

	// Delimiter is the value of --delimiter: one ASCII character, or "tab".
	Delimiter string

	// Known reports whether the caller expects a column with this Key. It tells
	// the header from a title above it. Without it the header is the first row.
	Known func(key string) bool
}

// Row is one record of a file.
type Row struct {
	Line int // where the row starts, counted from 1

	// Model is what the file calls the row's table, if it says: "auth.user" in
	// Django's dumpdata, "users" in phpMyAdmin's JSON or in {"users": […]}, or the
	// name of a dump's table or of a sheet. One file may hold several. Django's pk is given as the column "id".
	Model string

	// Cells are in the file's order, empty ones included. The rows of a JSON
	// file may differ in their columns.
	Cells []Cell

	// Problem says why the row cannot be read. Such a row has no cells, and the
	// rows after it still come.
	Problem error
}

// Cell is one value of a row.
type Cell struct {
	Column string // as the file spells it, for messages
	Key    string // Key(Column), for matching

	// Text is valid UTF-8, and empty for a null. JSON's numbers, booleans,
	// arrays and objects are given as they are written.
	Text string
}

// Get gives the text in a column, however either is spelled, or "" if the row
// has no such column. To read many columns, ranging over Cells is faster.
func (r Row) Get(column string) string {
	key := Key(column)
	for _, c := range r.Cells {
		if c.Key == key {
			return c.Text
		}
	}
	return ""
}

// Key reduces a column's name to its letters and digits in lower case, so that
// "Phone Number", "phoneNumber" and "phone_number" are all "phonenumber".
func Key(column string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, column)
}

// File is an open table.
type File struct {
	file   *os.File
	source source
	format format
	read   atomic.Int64
}

// format reads the rows of one kind of file from its decoded text. It returns
// errStopped when yield wants no more.
type format interface {
	rows(text source, yield func(Row) bool) error
}

var errStopped = errors.New("the caller stopped reading")

// Open works out a file's encoding and format from its content.
func Open(path string, opts Options) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{file: file}
	if f.source, f.format, err = detect(file, opts); err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Rows reads the file from its start, each time it is ranged over. An error
// means that the rest cannot be read, and ends the sequence; a fault in a single
// row is that row's Problem. The caller may keep a row. Its cells may share the
// memory of their whole line, so clone a text that is kept for every row.
func (f *File) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		f.read.Store(0)
		text := f.source
		text.progress = &f.read
		err := f.format.rows(text, func(r Row) bool { return yield(r, nil) })
		if err != nil && !errors.Is(err, errStopped) {
			yield(Row{}, fmt.Errorf("%s: %w", f.file.Name(), err))
		}
	}
}

// Progress gives the bytes that the current pass has read, and the file's size.
// Any goroutine may call it.
func (f *File) Progress() (read, total int64) {
	return f.read.Load(), f.source.size
}

// Close releases the file.
func (f *File) Close() error {
	var err error
	if held, ok := f.format.(io.Closer); ok {
		err = held.Close()
	}
	return errors.Join(err, f.file.Close())
}

// ReadText gives the start of a file that is no table, in whatever encoding it was saved.
func ReadText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, head, err := newSource(file)
	if err == nil {
		err = text.decode(head, "")
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text.head()
}
