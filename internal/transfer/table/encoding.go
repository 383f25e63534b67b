package table

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const utf8BOM = "\xef\xbb\xbf"

// chooseEncoding gives nil for UTF-8, which needs no decoding.
func chooseEncoding(raw source, head, name string) (enc encoding.Encoding, bomSize int64, err error) {
	if name != "" {
		if enc, err = htmlindex.Get(name); err != nil {
			return nil, 0, fmt.Errorf("--encoding %q is unknown; use a name such as utf-8, utf-16le or windows-1256", name)
		}
	}

	littleEndian := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, mark := range []struct {
		bom string
		enc encoding.Encoding
	}{
		{utf8BOM, nil},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", littleEndian},
		{"\xfe\xff", bigEndian},
	} {
		if strings.HasPrefix(head, mark.bom) {
			return mark.enc, int64(len(mark.bom)), nil
		}
	}

	switch {
	case enc == unicode.UTF8:
		return nil, 0, nil
	case enc != nil:
		return enc, 0, nil
	case holdsHighBytes(head, 1):
		return littleEndian, 0, nil
	case holdsHighBytes(head, 0):
		return bigEndian, 0, nil
	case sqlPattern.MatchString(head):
		return dumpEncoding(raw, head), 0, nil
	}
	enc, err = guessByteEncoding(raw)
	return enc, 0, err
}

// dumpEncoding is UTF-8 when in doubt, since binary columns fit no encoding.
// Text that does not fit it is reported by its row.
func dumpEncoding(raw source, head string) encoding.Encoding {
	if utf8DumpPattern.MatchString(head) {
		return nil
	}
	enc, _ := guessByteEncoding(raw)
	return enc
}

// holdsHighBytes reports whether every other byte, from the given one, looks
// like the high half of UTF-16: 0 for ASCII and 6 for Arabic.
func holdsHighBytes(head string, first int) bool {
	count := 0
	for i := first; i < len(head); i += 2 {
		if head[i] == 0 || head[i] == 6 {
			count++
		}
	}
	return count > len(head)/4
}

// guessByteEncoding tells UTF-8 from Windows-1256. It reads the whole file,
// since the first name that is not ASCII may stand in the last row.
func guessByteEncoding(raw source) (encoding.Encoding, error) {
	var (
		line, firstInvalid = 1, 0
		valid, invalid     int
		arabic             arabicEvidence
	)
	chunks := bufio.NewScanner(raw.open())
	chunks.Buffer(make([]byte, min(headSize, raw.size+1)), maxRowSize)
	chunks.Split(splitAfterPunctuation)
	for chunks.Scan() {
		chunk := chunks.Bytes()
		if utf8.Valid(chunk) {
			valid += len(chunk) - utf8.RuneCount(chunk)
			line += bytes.Count(chunk, []byte("\n"))
			continue
		}
		for text := range bytes.Lines(chunk) {
			if utf8.Valid(text) {
				valid += len(text) - utf8.RuneCount(text)
			} else {
				firstInvalid = cmp.Or(firstInvalid, line)
				invalid++
				arabic.add(text)
			}
			line += bytes.Count(text, []byte("\n"))
		}
	}

	switch {
	case chunks.Err() != nil:
		return nil, fmt.Errorf("line %d: %w", line, chunks.Err())
	case invalid == 0, valid > invalid:
		return nil, nil // UTF-8, in which a damaged row is reported as such
	case arabic.convinces():
		return charmap.Windows1256, nil
	}
	return nil, fmt.Errorf("line %d is not UTF-8, and the file's encoding cannot be told from its text; "+
		"name it with --encoding, such as windows-1256 (Arabic) or windows-1252 (Western)", firstInvalid)
}

// splitAfterPunctuation cuts large chunks that end neither in a word nor in a
// character, even where a file is one long line.
func splitAfterPunctuation(data []byte, atEOF bool) (advance int, chunk []byte, err error) {
	end := len(data)
	for !atEOF && end > 0 && data[end-1] >= 'A' {
		end--
	}
	if end == 0 && len(data) >= maxRowSize { // an endless word, which the reader of rows reports
		end = len(data) - 1
		for end > len(data)-utf8.UTFMax && !utf8.RuneStart(data[end]) {
			end--
		}
	}
	if end == 0 {
		return 0, nil, nil
	}
	return end, data[:end], nil
}
