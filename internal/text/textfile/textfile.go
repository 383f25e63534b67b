// Package textfile reads a small file that someone has saved from an editor or a shell.
package textfile

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode gives a file's text, with \n for every line end and no byte-order mark.
// It converts UTF-16 and UTF-32. A code page cannot be told from its bytes, so
// those stay as they are, for Check to refuse where they matter.
func Decode(content []byte) string {
	if wide := wideEncoding(content); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(content); err == nil {
			content = decoded
		}
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\uFEFF", "").Replace(string(content))
}

// wideEncoding goes by the byte-order mark, or else by a first character that is ASCII.
func wideEncoding(content []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	switch {
	case len(content) < 2:
		return nil
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), content[0] != 0 && content[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), content[0] == 0 && content[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Check refuses text that Decode could not read. Its errors never quote it.
func Check(text string) error {
	switch {
	case strings.ContainsRune(text, 0):
		return errors.New("it is UTF-16 that is damaged, or mixed with another encoding, as by >> in PowerShell: save the file as UTF-8")
	case !utf8.ValidString(text):
		return errors.New("it is not UTF-8, but in an encoding such as Windows-1256: save the file as UTF-8")
	case strings.ContainsRune(text, utf8.RuneError):
		return errors.New("it has lost letters to a wrong encoding: type them again, and save the file as UTF-8")
	}
	return nil
}

// garbled matches Arabic that was saved in a code page that lacks it, and
// Arabic in UTF-8 that was read as Windows-1252 or Windows-1256 and saved again.
var garbled = regexp.MustCompile(`(^|\s)\?{3,}|([ØÙ][^\x00-\x7F]){2}|([طظ][\x{A1}-\x{BF}\x{192}\x{2C6}\x{2018}-\x{2030}].?.?){2}`)

// CheckWords is Check for what people will read, which may also have been garbled earlier.
func CheckWords(text string) error {
	if err := Check(text); err != nil || !garbled.MatchString(text) {
		return err
	}
	return errors.New("its letters were garbled by a wrong encoding: type them again, and save the file as UTF-8")
}
