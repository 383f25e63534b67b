package user

import (
	"strings"
	"unicode"

	"github.com/pocketbase/ozzo-validation/v4/is"
)

const maxEmail = 254

// ValidEmail is PocketBase's test of an address, less the quoted forms, whose
// spaces and brackets are unsafe in a header.
func ValidEmail(s string) bool {
	odd := func(r rune) bool {
		return unicode.IsSpace(r) || unicode.In(r, unicode.Cc, unicode.Cf) || r == '"' || r == '\\'
	}
	return s != "" && len(s) <= maxEmail && !strings.ContainsFunc(s, odd) && !strings.HasSuffix(s, ".") &&
		is.EmailFormat.Validate(s) == nil
}
