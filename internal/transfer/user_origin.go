package transfer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// origin is the system that wrote a table, where that changes how it is read.
type origin int

const (
	anywhere origin = iota
	fromFirebase
	fromSupabase
)

func (s *source) origin() origin {
	switch {
	case s.hasColumn("localId") && !s.hasColumn("id"):
		return fromFirebase
	case s.hasColumn("raw_user_meta_data"), s.hasColumn("aud", "instance_id", "phone_confirmed_at") && s.hasColumn("email_confirmed_at"):
		return fromSupabase
	}
	return anywhere
}

// settleOrigin reads the columns that mean something only in the table's own system.
func (u *users) settleOrigin(hashFile string) error {
	s := u.source
	if u.origin = s.origin(); hashFile != "" {
		u.origin = fromFirebase
		text, err := table.ReadText(hashFile)
		if err != nil {
			return fmt.Errorf("--firebase-hash: %w", err)
		}
		if u.firebase, err = password.ParseFirebaseProject(text); err != nil {
			return fmt.Errorf(`--firebase-hash %s: %w; the file must hold the whole of the console's "Password hash parameters"`, hashFile, err)
		}
	}
	switch u.origin {
	case fromFirebase:
		s.alsoRead(fieldID, "uid")
		s.alsoRead(fieldFullName, "displayName")
		s.alsoRead(fieldSalt, "salt", "passwordSalt")
		u.proof.firebase = true // a phone gets into Firebase by a code
	case fromSupabase:
		s.alsoRead(fieldMetadata, "raw_user_meta_data")
	}
	return nil
}

func (u *users) readPassword(r *row, a *account) {
	var err error
	switch hash := r.word(fieldPassword); {
	case u.firebase != nil:
		a.PasswordHash, err = u.firebase.Import(hash, r.word(fieldSalt))
	case u.origin == fromFirebase && hash != "":
		u.needsFirebaseHash = true
	default:
		a.PasswordHash, err = password.CheckImported(hash)
	}
	r.ok(fieldPassword, err)
	if !r.has(fieldPassword) && u.strayHashes == "" {
		u.strayHashes = columnWithHash(r)
	}
}

// columnWithHash names a column that holds a password hash and has no meaning, even by --map.
func columnWithHash(r *row) string {
	for _, c := range r.from.Cells {
		if !strings.Contains(c.Text, "$") || r.words.knows(c.Key) {
			continue
		}
		if hash, err := password.CheckImported(c.Text); err == nil && hash != password.None {
			return c.Column
		}
	}
	return ""
}

// lostPasswords stops an import that would drop hashes, since a second run would not add them.
func (u *users) lostPasswords() error {
	switch {
	case u.strayHashes != "":
		return fmt.Errorf("the column %s holds password hashes, and would be ignored; keep them with --map %s, or leave them out with --map %s",
			quote(u.strayHashes), quote(u.strayHashes+"=password"), quote(u.strayHashes+"=-"))
	case u.needsFirebaseHash:
		return errors.New(`this is an export of Firebase, whose password hashes need the project's parameters; save the console's ` +
			`"Password hash parameters" in a file and give it with --firebase-hash, or leave the passwords out with --map ` +
			quote(u.source.heading(fieldPassword)+"=-"))
	}
	return nil
}

// readMetadata gives the row the name that Supabase keeps in JSON, unless it has one.
func readMetadata(r *row) {
	text := r.cells[fieldMetadata]
	if !strings.Contains(text, `name"`) || r.cells[fieldName]+r.cells[fieldFullName]+r.cells[fieldFirstName] != "" {
		return
	}
	var names struct {
		Full    string `json:"full_name"`
		Name    string `json:"name"`
		Display string `json:"display_name"`
		First   string `json:"first_name"`
		Last    string `json:"last_name"`
	}
	_ = json.Unmarshal([]byte(text), &names) // users write this themselves, so a name may be anything but text
	cut := func(name string) string { return fmt.Sprintf("%.*s", maxText, name) }
	r.cells[fieldFullName] = cut(cmp.Or(names.Full, names.Name, names.Display))
	r.cells[fieldFirstName], r.cells[fieldSurname] = cut(names.First), cut(cmp.Or(r.cells[fieldSurname], names.Last))
}
