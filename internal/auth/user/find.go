package user

import (
	"cmp"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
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
	match := string(id.Field) + " = ?"
	if id.Field == FieldUsername {
		match += " COLLATE NOCASE"
	}
	found, err := Select(app, "WHERE "+match+" AND deleted_at = ''", id.Value)

	found = slices.DeleteFunc(found, func(u *User) bool { return !slices.Contains(classes, u.Class()) })
	rank := func(u *User) int {
		if u.Status == Pending {
			return 2*slices.Index(classes, u.Class()) + 1
		}
		return 2 * slices.Index(classes, u.Class())
	}
	slices.SortFunc(found, func(a, b *User) int { return cmp.Or(rank(a)-rank(b), b.Created.Compare(a.Created)) })
	return found, err
}
