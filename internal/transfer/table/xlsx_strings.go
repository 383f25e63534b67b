package table

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
)

// sharedStrings is a workbook's list of texts, which its cells name by number.
// A million rows have several million, so they wait on disk.
type sharedStrings struct {
	texts, offsets *scratchFile // the offsets are one more than the texts
	count          int64
}

const offsetSize = 8

func (s *sharedStrings) load(archive *zip.Reader, name string) error {
	if s.texts != nil {
		return errors.New("it has two lists of texts")
	}
	part, err := openPart(archive, name)
	if err != nil {
		return err
	}
	defer part.Close()
	if s.texts, err = newScratchFile(); err != nil {
		return err
	}
	if s.offsets, err = newScratchFile(); err != nil {
		return err
	}

	// A writer keeps its error, for Flush to return.
	texts, offsets, end := bufio.NewWriter(s.texts), bufio.NewWriter(s.offsets), uint64(0)
	_, _ = offsets.Write(make([]byte, offsetSize))
	err = part.each("si", func(xml.StartElement) error {
		text, _, err := part.text("si")
		s.count, end = s.count+1, end+uint64(len(text))
		_, _ = texts.WriteString(text)
		_, _ = offsets.Write(binary.BigEndian.AppendUint64(offsets.AvailableBuffer(), end))
		return err
	})
	return cmp.Or(err, texts.Flush(), offsets.Flush())
}

func (s *sharedStrings) get(number string) (string, error) {
	n, err := strconv.ParseInt(number, 10, 64)
	if err != nil || n < 0 || n >= s.count {
		return "", fmt.Errorf("a cell names the text %s, which is missing", quote(number))
	}
	var span [2 * offsetSize]byte
	if err := s.offsets.fill(span[:], n*offsetSize); err != nil {
		return "", err
	}
	start, end := binary.BigEndian.Uint64(span[:]), binary.BigEndian.Uint64(span[offsetSize:])
	text := make([]byte, end-start)
	err = s.texts.fill(text, int64(start))
	return string(text), err
}

func (s *sharedStrings) close() error { return errors.Join(s.texts.close(), s.offsets.close()) }

const (
	pageSize    = 4 << 10
	cachedPages = 509
)

// scratchFile is a temporary file that is written once, then read through a small cache.
type scratchFile struct {
	*os.File
	named bool
	held  [cachedPages]int64 // the page in each place, counted from 1
	pages [cachedPages][pageSize]byte
}

// newScratchFile looks for a folder as SQLite does, since /tmp may be in memory.
func newScratchFile() (*scratchFile, error) {
	var err error
	for _, dir := range []string{cmp.Or(os.Getenv("TMPDIR"), "/var/tmp"), os.TempDir(), "."} {
		var file *os.File
		if file, err = os.CreateTemp(dir, "miftah-*"); err == nil {
			// Without a name, it leaves no hashes behind after a crash. Windows does not allow that.
			return &scratchFile{File: file, named: os.Remove(file.Name()) != nil}, nil
		}
	}
	return nil, err
}

func (f *scratchFile) fill(into []byte, offset int64) error {
	for len(into) > 0 {
		page := offset / pageSize
		place := page % cachedPages
		if f.held[place] != page+1 {
			if _, err := f.ReadAt(f.pages[place][:], page*pageSize); err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			f.held[place] = page + 1
		}
		n := copy(into, f.pages[place][offset%pageSize:])
		into, offset = into[n:], offset+int64(n)
	}
	return nil
}

func (f *scratchFile) close() error {
	if f == nil {
		return nil
	}
	if err := f.Close(); err != nil || !f.named {
		return err
	}
	return os.Remove(f.Name())
}
