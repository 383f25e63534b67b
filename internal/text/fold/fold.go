// Package fold reduces names to what their spellings share, for searching.
//
// Folded words are stored in the index of names, so a change here needs a
// migration that queues every account for indexing again.
package fold

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

// Words splits a text at all that is no letter or digit, and drops case, accents,
// Arabic vowels and hamzas, and invisible characters. The start of a word folds
// to the start of the folded word.
func Words(text string) []string {
	var folded strings.Builder
	folded.Grow(len(text))
	for _, r := range norm.NFKD.String(phone.FoldDigits(text)) {
		r = unicode.ToLower(r)
		switch plain, ok := plainer(r); {
		case ok:
			folded.WriteString(plain)
		case unicode.IsLetter(r), unicode.IsDigit(r), unicode.Is(unicode.Mc, r):
			folded.WriteRune(r)
		case !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
			folded.WriteByte(' ')
		}
	}
	return strings.Fields(folded.String())
}

// plainer covers the letters that Unicode does not take apart.
func plainer(r rune) (string, bool) {
	switch r {
	case 'ـ', 'ۥ', 'ۦ', 'ʿ', 'ʾ': // the stretching stroke, small vowels, and ayn and hamza in Latin script
		return "", true
	case 'ٱ':
		return "ا", true
	case 'ة', 'ۃ', 'ہ', 'ھ', 'ە':
		return "ه", true
	case 'ى', 'ی':
		return "ي", true
	case 'ک':
		return "ك", true
	case 'ı':
		return "i", true
	case 'ł':
		return "l", true
	case 'đ':
		return "d", true
	case 'ø':
		return "o", true
	case 'æ':
		return "ae", true
	case 'œ':
		return "oe", true
	case 'ß':
		return "ss", true
	case 'ς':
		return "σ", true
	}
	return "", false
}
