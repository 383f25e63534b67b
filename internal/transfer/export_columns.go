package transfer

import (
	"fmt"
	"strconv"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// output is a column of an export, and the SQL that gives its text.
type output struct {
	field field
	sql   string
	value func(string) table.Value
}

func userOutputs(hashes bool) []output {
	var all []output
	add := func(value func(string) table.Value, fields ...field) {
		for _, f := range fields {
			all = append(all, output{f, sqlOf(f), value})
		}
	}
	add(numberValue, fieldID)
	add(table.TextValue, fieldUUID, fieldName, fieldSurname, fieldPhone, fieldEmail, fieldUsername)
	if hashes {
		add(table.TextValue, fieldPassword)
	}
	add(table.TextValue, fieldRole, fieldStatus)
	add(boolValue, fieldSuper, fieldBanned)
	add(timeValue, fieldBannedUntil, fieldDeleted, fieldPhoneProven, fieldEmailProven)
	add(table.TextValue, fieldPassedOver, fieldLocale, fieldBirth, fieldGender, fieldProfileName, fieldContact)
	add(numberValue, fieldLat, fieldLng)
	add(boolValue, fieldNotify, fieldEmailShown)
	add(timeValue, fieldCreated, fieldUpdated)
	add(table.TextValue, fieldLegacyID)
	return all
}

func sqlOf(f field) string {
	switch f {
	case fieldID:
		return "number"
	case fieldUUID:
		return "id"
	case fieldCreated:
		return "created"
	case fieldUpdated:
		return "updated"
	case fieldPhoneProven: // an import would take Telegram's word for a code's
		return "iif(phone_verified_at = _vouched_at, '', phone_verified_at)"
	case fieldEmailShown:
		return core.FieldNameEmailVisibility
	case fieldLat: // as JSON text, which keeps every digit
		return "nullif(location -> 'lat', '0')"
	case fieldLng:
		return "nullif(location -> 'lon', '0')"
	case fieldProfileName, fieldContact:
		choice := "CASE role"
		for _, role := range profileRoles() {
			collection, column := user.ProfileOf(role)
			if f == fieldContact {
				column = "phone_number"
			}
			choice += fmt.Sprintf(" WHEN '%s' THEN (SELECT p.%s FROM %s AS p WHERE p.user = users.id)", role, column, collection)
		}
		return choice + " END"
	}
	return string(f)
}

func (c *customFields) outputs() (all []output) {
	for _, f := range c.list {
		value := table.TextValue
		switch f.Type() {
		case core.FieldTypeBool:
			value = boolValue
		case core.FieldTypeNumber:
			value = numberValue
		case core.FieldTypeDate, core.FieldTypeAutodate:
			value = timeValue
		}
		all = append(all, output{f.column, "`" + f.GetName() + "`", value})
	}
	return all
}

func boolValue(text string) table.Value { return table.BoolValue(text == "1" || text == "true") }

func numberValue(text string) table.Value {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return table.IntValue(n)
	}
	return table.TextValue(text)
}

func timeValue(text string) table.Value {
	t, err := time.Parse(types.DefaultDateLayout, text)
	if err != nil {
		return table.TextValue(text)
	}
	return table.TimeValue(t)
}
