package user

import (
	"reflect"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// The names of the fields that other packages report errors on or set directly.
const (
	FieldNumber   = "number"
	FieldTwoStep  = "two_step"
	FieldEmailKey = "_email_key"
	FieldAvatar   = "avatar"
	FieldLocation = "location"
)

// column ties a column to its place in a User: a *string, *bool, *int64 or *store.Time.
type column struct {
	name  string
	place any
}

func (u *User) columns() []column {
	return []column{
		{core.FieldNameId, &u.ID},
		{FieldNumber, &u.Number},
		{"legacy_id", &u.LegacyID},
		{"name", &u.Name},
		{"surname", &u.Surname},
		{string(FieldPhone), &u.Phone},
		{string(FieldEmail), &u.Email},
		{FieldEmailKey, &u.EmailKey},
		{string(FieldUsername), &u.Username},
		{"phone_verified_at", (*store.Time)(&u.PhoneProvenAt)},
		{"_vouched_at", (*store.Time)(&u.VouchedAt)},
		{"email_verified_at", (*store.Time)(&u.EmailProvenAt)},
		{"passed_over", (*string)(&u.PassedOver)},
		{core.FieldNamePassword, &u.PasswordHash},
		{FieldTwoStep, &u.TwoStep},
		{"role", (*string)(&u.Role)},
		{"is_super", &u.IsSuper},
		{"status", (*string)(&u.Status)},
		{"_was_active", &u.WasActive},
		{"is_banned", &u.IsBanned},
		{"banned_until", (*store.Time)(&u.BannedUntil)},
		{"deleted_at", (*store.Time)(&u.DeletedAt)},
		{"locale", &u.Locale},
		{"is_notify", &u.Notify},
		{FieldAvatar, &u.Avatar},
		{"date_of_birth", &u.DateOfBirth},
		{"gender", &u.Gender},
		{"created", (*store.Time)(&u.Created)},
		{"updated", (*store.Time)(&u.Updated)},
	}
}

func (c column) value() reflect.Value { return reflect.ValueOf(c.place).Elem() }

func (c column) equals(other column) bool {
	if t, ok := c.place.(*store.Time); ok {
		return time.Time(*t).Equal(time.Time(*other.place.(*store.Time)))
	}
	return c.value().Equal(other.value())
}

// Columns is the select list that Places scans, for a query on the users table.
func Columns() string {
	var list strings.Builder
	for _, c := range new(User).columns() {
		list.WriteString("users." + c.name + ", ")
	}
	return list.String() + "coalesce((SELECT file FROM media WHERE media.id = users.avatar), '')"
}

// Places lists where a row of Columns goes.
func (u *User) Places() []any {
	columns := u.columns()
	places := make([]any, 0, len(columns)+1)
	for _, c := range columns {
		places = append(places, c.place)
	}
	return append(places, &u.AvatarFile)
}

// FromRecord copies a record's fields.
func FromRecord(record *core.Record) *User {
	u := &User{}
	for _, c := range u.columns() {
		switch place := c.place.(type) {
		case *string:
			*place = record.GetString(c.name)
		case *bool:
			*place = record.GetBool(c.name)
		case *int64:
			*place = int64(record.GetFloat(c.name))
		case *store.Time:
			*place = store.Time(record.GetDateTime(c.name).Time())
		}
	}
	u.PasswordHash = record.GetString(core.FieldNamePassword + ":hash")
	return u
}

// CopyTo sets the fields in which the record differs, and leaves a developer's own alone.
func (u *User) CopyTo(record *core.Record) {
	current := FromRecord(record).columns()
	for i, c := range u.columns() {
		if c.equals(current[i]) {
			continue
		}
		if t, ok := c.place.(*store.Time); ok {
			value, _ := types.ParseDateTime(time.Time(*t)) // a time.Time always converts
			record.SetRaw(c.name, value)
		} else if c.name == core.FieldNamePassword {
			record.SetRaw(c.name, &core.PasswordFieldValue{Hash: u.PasswordHash})
		} else {
			record.Set(c.name, c.value().Interface())
		}
	}
}

// Rebase moves the edits that were made since base onto latest, so that saving
// an old copy does not undo a ban or a new password.
func (u *User) Rebase(base, latest *User) {
	old, fresh := base.columns(), latest.columns()
	for i, c := range u.columns() {
		if c.equals(old[i]) {
			c.value().Set(fresh[i].value())
		}
	}
}
