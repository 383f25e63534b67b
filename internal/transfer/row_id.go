package transfer

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/google/uuid"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// objectIDPattern is how MongoDB's tools wrap an id, in JSON and in CSV.
var objectIDPattern = regexp.MustCompile(`^(?:\{\s*"\$oid"\s*:\s*|ObjectId\()"?([[:xdigit:]]{24})"?\s*[})]$`)

// oldID is an id in another system. At most one of its parts is set.
type oldID struct {
	number int64
	uuid   string
	legacy string // one that is neither of ours
}

func (r *row) id(f field) oldID {
	text := r.word(f)
	if len(text) >= 32 {
		if m := objectIDPattern.FindStringSubmatch(text); m != nil {
			return oldID{legacy: m[1]}
		}
		// A dump spells a binary column in hexadecimal. Parse does not look at the braces of the longest form.
		if parsed, err := uuid.Parse(strings.TrimPrefix(text, "0x")); err == nil && (len(text) != 38 || text[0] == '{') {
			return oldID{uuid: parsed.String()}
		}
	}
	digits, err := table.Digits(text)
	if !r.ok(f, err) || digits == "" {
		return oldID{}
	}
	number, err := table.Int(digits)
	switch {
	case err == nil && number >= 1 && number <= maxID:
		return oldID{number: number}
	case number > maxID || err != nil && strings.Trim(digits, "0123456789") == "":
		return oldID{legacy: r.limited(f, digits, maxText)}
	case strings.ContainsFunc(text, unicode.IsLetter) && !strings.ContainsFunc(text, unicode.IsSpace) && !strings.ContainsAny(text[:1], "#{["):
		return oldID{legacy: r.limited(f, text, maxText)}
	}
	// What is left is more likely a damaged cell than an id.
	r.refuse(f, "%s is neither a UUID nor a whole number from 1 to %d", quote(text), int64(maxID))
	return oldID{}
}
