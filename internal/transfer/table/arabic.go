package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// enoughLetters is as much text as it takes to judge a code page.
const enoughLetters = 100_000

// arabicEvidence weighs whether bytes read as Arabic under Windows-1256. Every
// byte is valid there, but text in another code page comes out as words that
// mix Arabic letters with Latin ones or symbols, or that lack the commonest letters.
type arabicEvidence struct {
	words, garbled  int
	letters, common int
}

func (e *arabicEvidence) add(text []byte) {
	if e.letters > enoughLetters {
		return
	}
	decoded := make([]rune, len(text))
	for i, b := range text {
		decoded[i] = charmap.Windows1256.DecodeByte(b)
	}
	// An escaped line break would join its n to the next word.
	plain := strings.ReplaceAll(string(decoded), `\n`, " ")
	for word := range strings.FieldsFuncSeq(plain, endsWord) {
		e.addWord(word)
	}
}

func (e *arabicEvidence) addWord(word string) {
	var letters, common int
	for _, r := range word {
		if r >= 'ء' && r <= '\u0652' { // the letters and their vowel marks
			letters++
		}
		if strings.ContainsRune("اليمونر", r) {
			common++
		}
	}
	switch {
	case letters == 0:
	case letters < utf8.RuneCountInString(word):
		e.garbled++
	case letters > 1:
		e.words++
		e.letters += letters
		e.common += common
	}
}

func (e *arabicEvidence) convinces() bool {
	// The common letters are over half of Arabic text, and a fifth of random bytes.
	return e.words > 9*e.garbled && e.common*3 >= e.letters
}

func endsWord(r rune) bool {
	if r < utf8.RuneSelf {
		return !unicode.IsLetter(r)
	}
	return strings.ContainsRune("،؛؟«»“”‘’–—…\u00a0\u200c\u200d\u200e\u200f", r)
}
