package user

import (
	"cmp"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// Class is one of the two groups within which phones and emails are unique.
type Class string

// The classes.
const (
	Clients Class = "client"
	Admins  Class = "admin"
)

// Class gives the account's group.
func (u *User) Class() Class {
	if u.IsAdmin() {
		return Admins
	}
	return Clients
}

// Select reads the accounts that an SQL tail, such as "WHERE …", picks.
func Select(app core.App, tail string, args ...any) ([]*User, error) {
	return store.All(app, scan, "SELECT "+Columns()+" FROM users "+tail, args...)
}

func scan(row store.Row) (*User, error) {
	u := &User{}
	return u, row.Scan(u.Places()...)
}

// ByID finds an account, deleted or not. It is nil if there is none.
func ByID(app core.App, id string) (*User, error) {
	return first(Select(app, "WHERE id = ?", id))
}

// ByNumber is ByID for the integer id.
func ByNumber(app core.App, number int64) (*User, error) {
	return first(Select(app, "WHERE number = ?", number))
}

func first(found []*User, err error) (*User, error) {
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// With lists the undeleted accounts that have an identifier, in the order of
// the given classes, and within each class the pending ones last.
func With(app core.App, id Identifier, classes ...Class) ([]*User, error) {
	if id.Value == "" {
		return nil, nil
	}
	var found []*User
	var err error
	switch id.Field {
	case FieldEmail:
		found, err = Select(app, "WHERE (email IN (?1, ?2) OR _email_key = ?2 AND _email_key != '') AND deleted_at = ''", id.Value, email.Key(id.Value))
	case FieldUsername:
		found, err = Select(app, "WHERE username = ? COLLATE NOCASE AND deleted_at = ''", id.Value)
	default:
		found, err = Select(app, "WHERE phone = ? AND deleted_at = ''", id.Value)
	}

	found = slices.DeleteFunc(found, func(u *User) bool { return !slices.Contains(classes, u.Class()) })
	if id.Field == FieldEmail {
		found = preferExact(found, id.Value)
	}
	rank := func(u *User) int {
		if u.Status == Pending {
			return 2*slices.Index(classes, u.Class()) + 1
		}
		return 2 * slices.Index(classes, u.Class())
	}
	slices.SortFunc(found, func(a, b *User) int { return cmp.Or(rank(a)-rank(b), b.Created.Compare(a.Created)) })
	return found, err
}

// preferExact keeps two accounts apart whose addresses are spellings of one, as
// older data may hold: each answers to its own.
func preferExact(found []*User, address string) []*User {
	return slices.DeleteFunc(slices.Clone(found), func(u *User) bool {
		return u.Email != address && slices.ContainsFunc(found, func(exact *User) bool {
			return exact.Email == address && exact.Class() == u.Class() && exact.Status != Pending
		})
	})
}

// Twins lists the ids and addresses of accounts whose emails are spellings of one, a line for each address.
func Twins(app core.App) ([]string, error) {
	return store.All(app, store.Column[string], `
		WITH keyed AS (SELECT DISTINCT _email_key AS key FROM users WHERE _email_key != '')
		SELECT group_concat(format('%s (id %d)', email, number), ' and ' ORDER BY number)
		FROM keyed CROSS JOIN users ON users.email = keyed.key OR users._email_key = keyed.key AND users._email_key != ''
		WHERE deleted_at = '' AND status != 'pending' GROUP BY keyed.key, role = 'admin' HAVING count(*) > 1`)
}
