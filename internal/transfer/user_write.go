package transfer

import (
	"fmt"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func (u *users) prepare(s *stage) error {
	// A token names its owner only by id. If two people have had one id, nobody can say whose it is.
	err := s.exec(`CREATE TEMP TABLE disputed AS SELECT DISTINCT old_id FROM staged
		WHERE old_id != 0 AND (state = 'invalid' OR number = 0) AND EXISTS (
			SELECT 1 FROM _imported_users AS past WHERE past.number = staged.old_id AND NOT ` + samePerson + `)
		UNION SELECT old_id FROM staged WHERE old_id IN (SELECT old_id FROM staged WHERE state = 'invalid' AND old_id != 0)
			GROUP BY old_id HAVING count(DISTINCT format('%d %d %d', uuid_mark, email_mark, phone_mark)) > 1;
		CREATE INDEX temp.disputed_ids ON disputed (old_id)`)
	if err != nil {
		return err
	}
	err = s.exec("UPDATE _imported_users SET takes_tokens = FALSE WHERE number IN (SELECT old_id FROM disputed) AND takes_tokens")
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
