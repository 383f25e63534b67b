// Package email reads addresses as people type and paste them.
package email

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pocketbase/ozzo-validation/v4/is"
	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

const maxLength = 254

// Valid is PocketBase's test of an address, less the quoted forms, whose
// spaces and brackets are unsafe in a header.
func Valid(s string) bool {
	odd := func(r rune) bool {
		return unicode.IsSpace(r) || unicode.In(r, unicode.Cc, unicode.Cf) || r == '"' || r == '\\'
	}
	return s != "" && len(s) <= maxLength && !strings.ContainsFunc(s, odd) && !strings.HasSuffix(s, ".") &&
		is.EmailFormat.Validate(s) == nil
}

// Clean gives the form in which a new address is stored: in lower case and NFC,
// with ASCII digits, and without the invisible characters that come with a paste.
func Clean(typed string) string { return norm.NFC.String(phone.FoldDigits(Visible(typed))) }

// Visible gives an address in lower case and without its invisible characters,
// but otherwise as typed: an older account may have it stored so.
func Visible(typed string) string {
	visible := strings.Map(func(r rune) rune {
		if invisible(r) {
			return -1
		}
		return r
	}, typed)
	return strings.ToLower(strings.TrimSpace(visible))
}

func invisible(r rune) bool {
	const noBreakSpaces, graphemeJoiner = "\u00a0\u2007\u202f", '\u034f'
	return r >= utf8.RuneSelf &&
		(unicode.In(r, unicode.Cf, unicode.Variation_Selector) || r == graphemeJoiner || strings.ContainsRune(noBreakSpaces, r))
}

// Key is the same for all spellings of one address: the clean one, with its
// domain in punycode. It is for finding and counting, never for mailing.
func Key(address string) string {
	address = Clean(address)
	local, domain := split(address)
	if isASCII(domain) {
		return address
	}
	if ascii, err := idna.Lookup.ToASCII(domain); err == nil {
		return local + ascii
	}
	return address
}

// SameMailbox reports whether whoever reads the mail of one address surely
// reads the other's. Two with one Key may not: a1@ and a١@ can be two people.
func SameMailbox(a, b string) bool {
	localA, _ := split(a)
	localB, _ := split(b)
	lower := func(local string) string { return strings.ToLower(norm.NFC.String(local)) } // folding would join more
	return Key(a) == Key(b) && isASCII(localA) == isASCII(localB) &&                      // the Kelvin sign lowers to k
		lower(localA) == lower(localB)
}

// split cuts after the last @.
func split(address string) (local, domain string) {
	at := strings.LastIndex(address, "@") + 1
	return address[:at], address[at:]
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}
