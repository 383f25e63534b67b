package transfer

import (
	"errors"
	"fmt"
	"slices"
)

const (
	// samePerson compares a staged row with the one that brought its id before.
	samePerson = `iif(staged.uuid_mark != 0 AND past.uuid_mark != 0, staged.uuid_mark = past.uuid_mark,
		staged.email_mark != 0 AND staged.email_mark = past.email_mark OR staged.phone_mark != 0 AND staged.phone_mark = past.phone_mark)`

	// knownByLegacyID is true of a staged row whose only id is neither of ours.
	knownByLegacyID = "staged.legacy_id != '' AND staged.row_mark != 0 AND staged.uuid_mark = 0"

	// emailKey is the same for every spelling of a staged row's address.
	emailKey = "iif(staged._email_key = '', staged.email, staged._email_key)"

	// reserves is true of a row that holds its phone, email and username against others.
	reserves = "%[1]s.deleted_at = '' AND %[1]s.status != 'pending'"
)

// identifier is a column that two live accounts cannot share.
type identifier struct {
	column, heading string
	key             string // what is compared, in a staged row
	byClass         bool   // a client and an admin can
}

func (u *users) identifiers() []identifier {
	return []identifier{
		{"phone", u.source.heading(fieldPhone, fieldWhatsApp, fieldPhoneNumber), "staged.phone", true},
		{"email", u.source.heading(fieldEmail), emailKey, true},
		{"username", u.source.heading(fieldUsername), "staged.username", false},
	}
}

func (u *users) uuidHeading() string {
	if u.source.has(fieldUUID) {
		return u.source.heading(fieldUUID)
	}
	return u.source.heading(fieldID)
}

func (u *users) judge(s *stage) error {
	if err := errors.Join(u.lostPasswords(), u.bars.unsettled(u.source)); err != nil {
		return err
	}
	used, err := s.number("SELECT EXISTS (SELECT 1 FROM users) OR EXISTS (SELECT 1 FROM _imported_users)")
	if err != nil {
		return err
	}
	if used == 0 {
		return u.refuseTwins(s)
	}
	if err := recogniseUsers(s, s.all()); err != nil {
		return err
	}
	if err := u.refuseTwins(s); err != nil {
		return err
	}
	return s.apply(s.all(), u.conflicts("staged.state != 'known'")...)
}

// refuseTwins finds the rows that collide with an earlier one of the file.
func (u *users) refuseTwins(s *stage) error {
	type twin struct{ heading, key, among, cause string }
	twins := []twin{
		{u.source.heading(fieldID), "number", "number != 0", "format('the id %d is also that of line %d', number, first)"},
		{u.uuidHeading(), "id", "uuid_mark != 0", "format('the UUID is also that of line %d', first)"},
		{u.source.heading(fieldID, fieldLegacyID), "legacy_id", knownByLegacyID, "format('the id %s is also that of line %d', legacy_id, first)"},
	}
	for _, id := range u.identifiers() {
		key := "lower(" + id.key + ")"
		if id.byClass {
			key = "(role = 'admin') || " + id.key
		}
		twins = append(twins, twin{
			id.heading, key, id.column + " != '' AND " + fmt.Sprintf(reserves, "staged"),
			fmt.Sprintf("format('%%s is also the %[1]s of line %%d', %[1]s, first)", id.column),
		})
	}
	for _, t := range twins {
		if t.heading == "" {
			continue
		}
		if err := s.refuseTwins(t.heading, t.key, t.among, t.cause); err != nil {
			return err
		}
	}
	return s.refuseTwins("", "row_mark", "row_mark != 0 AND state = 'fresh'", "format('the row repeats line %d', first)")
}

// recogniseUsers finds the rows that came before, or that this database exported.
func recogniseUsers(s *stage, rows span) error {
	return s.exec(`UPDATE staged SET state = 'known' WHERE `+inSpan+` AND state = 'fresh' AND (
		number != 0 AND EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.number = staged.number AND `+samePerson+`)
		OR row_mark != 0 AND EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.row_mark = staged.row_mark AND past.row_mark != 0
			AND (NOT (`+knownByLegacyID+`) OR `+samePerson+`))
		OR uuid_mark != 0 AND EXISTS (SELECT 1 FROM users WHERE users.id = staged.id AND staged.number IN (0, users.number)))`,
		rows.first, rows.last)
}

// conflicts finds what other accounts hold already, for the rows that meet a condition.
func (u *users) conflicts(among string) []rule {
	// A row that is invalid now may have been imported when it was sound.
	among += " AND NOT EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.number = staged.number AND " + samePerson + ")"
	rules := []rule{{
		verdict: invalid, heading: u.source.heading(fieldID),
		cause: "format('the id %d belongs to a different account', staged.number)",
		where: `staged.number != 0 AND (EXISTS (SELECT 1 FROM users WHERE users.number = staged.number AND users.id != staged.id)
			OR EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.number = staged.number)) AND ` + among,
	}, {
		verdict: invalid, heading: u.uuidHeading(),
		cause: "format('the UUID belongs to a different account, whose id is %d', users.number)",
		join:  "CROSS JOIN users ON users.id = staged.id",
		where: "staged.uuid_mark != 0 AND staged.number NOT IN (0, users.number) AND " + among,
	}, {
		verdict: invalid, heading: u.source.heading(fieldID, fieldLegacyID),
		cause: "format('the id %s belongs to a different account', staged.legacy_id)",
		where: knownByLegacyID + ` AND staged.state = 'fresh' AND (
			EXISTS (SELECT 1 FROM users WHERE users.legacy_id = staged.legacy_id AND users.legacy_id != '')
			OR EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.row_mark = staged.row_mark AND past.row_mark != 0))`,
	}}
	for _, id := range u.identifiers() {
		match := fmt.Sprintf("users.%s = %s", id.column, id.key)
		if id.key == emailKey {
			match = fmt.Sprintf("(%s OR users._email_key = %s AND users._email_key != '')", match, emailKey)
		}
		if id.byClass {
			match += " AND (users.role = 'admin') = (staged.role = 'admin')"
		} else {
			match += " COLLATE NOCASE"
		}
		rules = append(rules, rule{
			verdict: invalid, heading: id.heading,
			cause: fmt.Sprintf("format('%%s is already the %[1]s of the account with id %%d', staged.%[1]s, users.number)", id.column),
			join:  "CROSS JOIN users ON " + match,
			where: fmt.Sprintf("staged.%s != '' AND users.id != staged.id AND %s AND %s AND %s",
				id.column, fmt.Sprintf(reserves, "staged"), fmt.Sprintf(reserves, "users"), among),
		})
	}
	return slices.DeleteFunc(rules, func(r rule) bool { return r.heading == "" })
}
