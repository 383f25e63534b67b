package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Garbled says what an earlier program did to a text by reading it in the
// wrong encoding. It gives "" for a text that looks sound.
func Garbled(text string) string {
	const saved = "%s looks garbled: it is %s, saved as %s and read as %s"
	if strings.Contains(text, "\uFFFD") || strings.Contains(text, "???") {
		return fmt.Sprintf("%s looks garbled: a program that could not store its letters put marks in their place", quote(text))
	}
	if slices.Contains([]string{"#NAME?", "#N/A", "#REF!", "#VALUE!"}, text) {
		return fmt.Sprintf("%s looks garbled: it is a spreadsheet's error, in place of what the cell held", quote(text))
	}
	if bytes, ok := bytesIn(charmap.Windows1252, text); ok {
		if meant, ok := asUTF8(bytes); ok {
			return fmt.Sprintf(saved, quote(text), quote(meant), "UTF-8", "Windows-1252")
		}
		// No Western name is all accents.
		if !strings.ContainsFunc(text, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }) && len(bytes) > 2 {
			if meant, err := charmap.Windows1256.NewDecoder().Bytes(bytes); err == nil && isArabic(string(meant)) {
				return fmt.Sprintf(saved, quote(text), quote(string(meant)), "Windows-1256", "Windows-1252")
			}
		}
	}
	if !strings.ContainsAny(text, "طظ") { // with which every Arabic letter of UTF-8 starts
		return ""
	}
	if bytes, ok := bytesIn(charmap.Windows1256, text); ok {
		if meant, ok := asUTF8(bytes); ok && isArabic(meant) {
			return fmt.Sprintf(saved, quote(text), quote(meant), "UTF-8", "Windows-1256")
		}
	}
	return ""
}

// bytesIn gives the bytes that a code page reads as the text, unless that is plain ASCII.
func bytesIn(page *charmap.Charmap, text string) (bytes []byte, ok bool) {
	if len(text) == utf8.RuneCountInString(text) {
		return nil, false
	}
	for _, r := range text {
		b, ok := page.EncodeRune(r)
		if !ok && r > 0x9f { // Latin-1 reads the bytes below that as control characters
			return nil, false
		} else if !ok {
			b = byte(r)
		}
		bytes = append(bytes, b)
	}
	return bytes, true
}

// asUTF8 allows for a last letter whose second byte read as a space, and was trimmed.
func asUTF8(bytes []byte) (string, bool) {
	if last := len(bytes) - 1; bytes[last] >= 0xc2 {
		bytes = bytes[:last]
	}
	return string(bytes), utf8.Valid(bytes) && utf8.RuneCount(bytes) < len(bytes)
}

func isArabic(text string) bool {
	isLetter := func(r rune) bool { return r >= 'ء' && r <= 'ي' }
	return strings.ContainsFunc(text, isLetter) && !strings.ContainsFunc(text, func(r rune) bool {
		return r >= utf8.RuneSelf && unicode.IsLetter(r) && !unicode.Is(unicode.Arabic, r)
	})
}
