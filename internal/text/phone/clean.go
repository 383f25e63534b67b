package phone

import (
	"strings"
	"unicode"
)

// FoldDigits turns Arabic-Indic and Persian digits into ASCII ones.
func FoldDigits(s string) string {
	return strings.Map(foldDigit, s)
}

func foldDigit(r rune) rune {
	switch {
	case r >= '٠' && r <= '٩':
		return '0' + r - '٠'
	case r >= '۰' && r <= '۹':
		return '0' + r - '۰'
	}
	return r
}

// Clean folds digits and drops spaces, direction marks and the punctuation
// that people put in phone numbers. Letters stay, so that they can be refused.
func Clean(typed string) string {
	s := strings.Map(func(r rune) rune {
		if isDecoration(r) {
			return -1
		}
		return foldDigit(r)
	}, typed)

	// Right-to-left text shows a leading plus at the end, and people type what they see.
	if rest, ok := strings.CutSuffix(s, "+"); ok && !strings.HasPrefix(s, "+") {
		return "+" + rest
	}
	return s
}

func isDecoration(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune("()./", r) || unicode.In(r, unicode.Cf, unicode.Pd)
}

// withPlus spells the international prefix 00 as a plus.
func withPlus(clean string) string {
	if rest, ok := strings.CutPrefix(clean, "00"); ok {
		return "+" + rest
	}
	return clean
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}
