package directory

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

const (
	syria = "+963"

	// maxNameWords is the most words of a first name that a surname may follow.
	maxNameWords = 4
)

var (
	uuidPattern  = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
	phonePattern = regexp.MustCompile(`^\+?[0-9]+$`)
)

// lane is one stretch of one index, in that index's order.
type lane struct {
	condition
	order string
	from  string // where that is more than "users"

	direct bool // it reads so little that no filter's index does better
	capped bool // it may give up on a long walk, since a later lane finds the rest
}

// startsWith is a range, so no character of the prefix has a special meaning.
func startsWith(key, prefix string) lane {
	return lane{condition: where(key+" >= ? AND "+key+" < ?", prefix, prefix+string(unicode.MaxRune)), order: key + ", rowid"}
}

// lanesOf lists the readings of a search, the most exact first.
func lanesOf(search string, tags []string) []lane {
	if search == "" {
		return []lane{{order: "number DESC"}}
	}
	var all []lane
	lower, digits := strings.ToLower(search), phone.FoldDigits(search)
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil && strconv.FormatInt(n, 10) == digits {
		all = append(all, lane{condition: where("number = ?", n), order: "number", direct: true})
	}
	if uuidPattern.MatchString(lower) || user.IsAdoptedID(lower) {
		all = append(all, lane{condition: where("id = ?", lower), order: "id", direct: true})
	}
	all = append(all, lane{condition: where("legacy_id = ? AND legacy_id != ''", search), order: "rowid", direct: true})
	for _, prefix := range phonePrefixes(search) {
		all = append(all, startsWith("phone", prefix))
	}
	all = append(append(all, emailLanes(search)...), startsWith("username COLLATE NOCASE", search))

	match := matchOf(search, tags)
	for _, l := range nameLanes(search) {
		l.capped = match != "" && len(tags) > 0
		all = append(all, l)
	}
	if match == "" {
		return all
	}
	return append(all, lane{
		condition: where("_names MATCH ?", match), order: "_names.rowid DESC", direct: true,
		from: "_names CROSS JOIN users ON users.number = _names.rowid",
	})
}

// emailLanes finds an address as it is stored, and then in its other spellings.
func emailLanes(search string) []lane {
	lower, key := strings.ToLower(search), email.Key(search)
	all := []lane{startsWith("email", lower)}
	if key == "" {
		return all
	}
	if key != lower {
		all = append(all, startsWith("email", key))
	}
	byKey := startsWith(user.FieldEmailKey, key)
	byKey.sql, byKey.direct = byKey.sql+" AND "+user.FieldEmailKey+" != ''", true // the index holds only those, and they are rare
	return append(all, byKey)
}

// nameLanes finds a name, a surname, or the one followed by the other, as they are spelled.
func nameLanes(search string) []lane {
	const name, surname = "name COLLATE NOCASE", "surname COLLATE NOCASE"
	byName := startsWith(name, search)
	byName.order = name + ", " + surname + ", rowid"
	all := []lane{byName}

	words := strings.Fields(search)
	for i := 1; i < len(words) && i <= maxNameWords; i++ {
		both := startsWith(surname, strings.Join(words[i:], " "))
		both.sql, both.args = both.sql+" AND "+name+" = ?", append(both.args, strings.Join(words[:i], " "))
		all = append(all, both)
	}

	// Once it knows that first names repeat, SQLite would hop through their index and sort.
	bySurname := startsWith(surname, search)
	bySurname.from = "users INDEXED BY idx_users_surname"
	bySurname.sql += " AND surname != ''" // the index holds only those
	return append(all, bySurname)
}

// phonePrefixes lists how the stored form of a number may start, given how the typed one does.
func phonePrefixes(search string) []string {
	clean := phone.Clean(search)
	if clean == "" {
		return nil
	}
	var all []string
	switch {
	case !phonePattern.MatchString(clean):
	case strings.HasPrefix(clean, "+"):
		all = []string{withoutTrunk(clean)}
	case strings.HasPrefix(clean, "00"):
		all = []string{withoutTrunk("+" + clean[2:])}
	case strings.HasPrefix(clean, "0"):
		all = []string{syria + clean[1:]}
	default:
		all = []string{syria + clean, withoutTrunk("+" + clean)}
	}
	// A whole number may have another reading, and the basic API keeps what it cannot read.
	for _, prefix := range []string{phone.Loose(clean), clean} {
		if !slices.Contains(all, prefix) {
			all = append(all, prefix)
		}
	}
	return all
}

func withoutTrunk(international string) string {
	if rest, ok := strings.CutPrefix(international, syria+"0"); ok {
		return syria + rest
	}
	return international
}
