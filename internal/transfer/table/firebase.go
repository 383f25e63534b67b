package table

import (
	"errors"
	"io"
	"strings"
)

// The places of some cells in the CSV of Firebase's auth:export, counted from 0.
// Older versions end a row after the phone.
const (
	firebaseVerified = 2
	firebaseCreated  = 23
	firebasePhone    = 25
	firebaseClaims   = 27
)

var errFirebaseRow = errors.New("the cells are out of place, as when Firebase writes a name with a line break, " +
	"or an address with a comma; export the accounts as JSON")

// firebaseCSV has no header, does not double quotes, and may leave the JSON of
// its last cell unquoted. Its cells get the names that Firebase's JSON has.
type firebaseCSV struct{ dialect }

// detectFirebase looks for an account in the first lines that are not blank.
func detectFirebase(head, delimiters string, lines int) (format, bool) {
	lineEnd := lineEndOf(head)
	for line := range strings.SplitSeq(head, string(lineEnd)) {
		if strings.Trim(line, delimiters+" \r") == "" {
			continue
		}
		for i := range len(delimiters) {
			if f := (firebaseCSV{dialect{delimiter: delimiters[i], lineEnd: lineEnd}}); isFirebaseRow(f.split(line)) {
				return f, true
			}
		}
		if lines--; lines == 0 {
			break
		}
	}
	return nil, false
}

func isFirebaseRow(fields []string) bool {
	if len(fields) <= firebasePhone {
		return false
	}
	created, destroyed := Digits(fields[firebaseCreated])
	if _, ok := unixTime(created); !ok && destroyed == nil {
		return false
	}
	_, err := Bool(fields[firebaseVerified])
	return err == nil && (len(fields) <= firebaseClaims || fields[firebaseClaims] == "" || fields[firebaseClaims][0] == '{')
}

func (f firebaseCSV) split(line string) []string {
	fields := make([]string, 0, firebaseClaims+1)
	more := true
	for more && len(fields) < firebaseClaims {
		var field string
		field, line, more = f.cutLoosely(line)
		fields = append(fields, strings.TrimSpace(field))
	}
	if more {
		claims := strings.TrimRight(strings.TrimSuffix(strings.TrimSpace(line), `""`), string(f.delimiter)+" ")
		fields = append(fields, unquoteIfWhole(strings.TrimSpace(claims)))
	}
	return fields
}

func (f firebaseCSV) rows(text source, yield func(Row) bool) error {
	var columns [firebaseClaims + 1]Cell
	for i, name := range map[int]string{
		0: "localId", 1: "email", firebaseVerified: "emailVerified", 3: "passwordHash", 4: "salt", 5: "displayName", 6: "photoUrl",
		firebaseCreated: "createdAt", 24: "lastSignedInAt", firebasePhone: "phoneNumber", 26: "disabled", firebaseClaims: "customAttributes",
	} {
		columns[i] = Cell{Column: name, Key: Key(name)}
	}

	r := newRecordReader(text.open(), maxRowSize, f.dialect)
	for started := false; ; {
		line, err := r.nextLine()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		fields := f.split(strings.TrimPrefix(line, utf8BOM))
		const leastOfAnAccount = 3 // its id, emailVerified and a name or a time; a title has fewer cells
		if n := filled(fields); n == 0 || n < leastOfAnAccount && !started {
			continue
		}
		started = true
		row := Row{Line: r.line, Problem: errFirebaseRow}
		if isFirebaseRow(fields) {
			row.Cells, row.Problem = text.named(columns[:len(fields)], fields)
		}
		if !yield(row) {
			return errStopped
		}
	}
}
