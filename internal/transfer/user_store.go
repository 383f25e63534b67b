package transfer

import (
	"fmt"
	"slices"

	"github.com/miftah-auth/miftah/internal/store"
	"github.com/miftah-auth/miftah/internal/user"
)

const (
	// samePerson compares a staged row with the one that brought its id before.
	samePerson = `iif(staged.uuid_mark != 0 AND past.uuid_mark != 0, staged.uuid_mark = past.uuid_mark,
		staged.email_mark != 0 AND staged.email_mark = past.email_mark OR staged.phone_mark != 0 AND staged.phone_mark = past.phone_mark)`

	// reserves is true of a row that holds its phone, email and username against others.
	reserves = "%[1]s.deleted_at = '' AND %[1]s.status != 'pending'"
)

// identifier is a column that two live accounts cannot share.
type identifier struct {
	column, heading string
	byClass         bool // a client and an admin can
}

func (u *users) identifiers() []identifier {
	return []identifier{
		{"phone", u.source.heading(fieldPhone, fieldWhatsApp, fieldPhoneNumber), true},
		{"email", u.source.heading(fieldEmail), true},
		{"username", u.source.heading(fieldUsername), false},
	}
}

func (u *users) uuidHeading() string {
	if u.source.has(fieldUUID) {
		return u.source.heading(fieldUUID)
	}
	return u.source.heading(fieldID)
}

func (u *users) judge(s *stage) error {
	if err := recogniseUsers(s, s.all()); err != nil {
		return err
	}
	type twin struct{ heading, key, among, cause string }
	twins := []twin{
		{u.source.heading(fieldID), "number", "number != 0", "format('the id %d is also that of line %d', number, first)"},
		{u.uuidHeading(), "id", "uuid_mark != 0", "format('the UUID is also that of line %d', first)"},
	}
	for _, id := range u.identifiers() {
		key := "lower(" + id.column + ")"
		if id.byClass {
			key = "(role = 'admin') || " + id.column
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
	if err := s.refuseTwins("", "row_mark", "row_mark != 0 AND state = 'fresh'", "format('the row repeats line %d', first)"); err != nil {
		return err
	}
	return s.apply(s.all(), u.conflicts("staged.state != 'known'")...)
}

// recogniseUsers finds the rows that came before, or that this database exported.
func recogniseUsers(s *stage, rows span) error {
	return s.exec(`UPDATE staged SET state = 'known' WHERE `+inSpan+` AND state = 'fresh' AND (
		number != 0 AND EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.number = staged.number AND `+samePerson+`)
		OR row_mark != 0 AND EXISTS (SELECT 1 FROM _imported_users AS past WHERE past.row_mark = staged.row_mark AND past.row_mark != 0)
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
	}}
	for _, id := range u.identifiers() {
		match := fmt.Sprintf("users.%[1]s = staged.%[1]s COLLATE NOCASE", id.column)
		if id.byClass {
			match = fmt.Sprintf("users.%[1]s = staged.%[1]s AND (users.role = 'admin') = (staged.role = 'admin')", id.column)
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

func (u *users) prepare(s *stage) error {
	// A token names its owner only by id. If two people have had one id, nobody can say whose it is.
	err := s.exec(`CREATE TEMP TABLE disputed AS SELECT DISTINCT old_id FROM staged
		WHERE old_id != 0 AND (state = 'invalid' OR number = 0) AND EXISTS (
			SELECT 1 FROM _imported_users AS past WHERE past.number = staged.old_id AND NOT ` + samePerson + `)
		UNION SELECT old_id FROM staged WHERE old_id IN (SELECT old_id FROM staged WHERE state = 'invalid' AND old_id != 0)
			GROUP BY old_id HAVING count(DISTINCT format('%d %d %d', uuid_mark, email_mark, phone_mark)) > 1;
		CREATE INDEX temp.disputed_ids ON disputed (old_id);
		UPDATE _imported_users SET takes_tokens = FALSE WHERE number IN (SELECT old_id FROM disputed) AND takes_tokens`)
	if err != nil {
		return err
	}

	const unnumbered = " FROM staged WHERE state = 'fresh' AND number = 0"
	n, err := s.number("SELECT count(*)" + unnumbered)
	if err != nil || n == 0 {
		return err
	}
	last, err := takeNumbers(u.app, store.UserNumbers, n)
	if err != nil {
		return err
	}
	return s.exec(`UPDATE staged SET number = ? + ranked.n
		FROM (SELECT place, row_number() OVER (ORDER BY place) AS n`+unnumbered+`) AS ranked WHERE staged.place = ranked.place`, last)
}

func (u *users) write(s *stage, rows span, doubt bool) error {
	if doubt {
		if err := recogniseUsers(s, rows); err != nil {
			return err
		}
		if err := s.apply(rows, u.conflicts("staged.state = 'fresh'")...); err != nil {
			return err
		}
	}

	// OR FAIL spares SQLite a journal for each statement: a failure undoes the whole turn anyway.
	const from = " FROM staged WHERE state = 'fresh' AND " + inSpan
	queries := []string{
		"INSERT OR FAIL INTO users (" + storedColumns + u.custom.targets() + ") SELECT " + storedColumns + u.custom.sources() + from,
		fmt.Sprintf(`INSERT OR FAIL INTO _imported_users (number, uuid_mark, email_mark, phone_mark, row_mark, takes_tokens)
			SELECT number, uuid_mark, email_mark, phone_mark, row_mark,
			%t AND row_mark = 0 AND NOT EXISTS (SELECT 1 FROM disputed WHERE disputed.old_id = staged.old_id)`, !u.ours) + from,
	}
	for _, role := range profileRoles() {
		collection, nameField := user.ProfileOf(role)
		queries = append(queries, fmt.Sprintf(
			"INSERT OR FAIL INTO %s (user, %s, phone_number, created, updated) SELECT id, profile_name, contact, created, updated %s AND role = '%s'",
			collection, nameField, from, role))
	}
	for _, query := range queries {
		if err := s.exec(query, rows.first, rows.last); err != nil {
			return err
		}
	}
	return nil
}

func profileRoles() []user.Role { return []user.Role{user.RoleCustomer, user.RoleProvider} }
