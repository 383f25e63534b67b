package transfer

import (
	"errors"
	"fmt"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/session"
)

// pairSeconds is how far apart one request may have stored its two tokens.
const pairSeconds = 5

func (t *tokens) judge(s *stage) error {
	err := s.exec(`UPDATE staged SET owner = users.id FROM _imported_users AS past JOIN users USING (number)
		WHERE past.number = staged.owner_number AND past.takes_tokens;
		UPDATE staged SET owner = (SELECT iif(count(*) = 1, users.id, '') FROM users JOIN _imported_users USING (number)
			WHERE users.legacy_id = staged.owner_legacy AND users.legacy_id != '') WHERE owner_legacy != ''`)
	if err != nil {
		return err
	}
	if err := recogniseTokens(s, s.all()); err != nil {
		return err
	}
	err = s.refuseTwins(t.source.heading(fieldToken), "hash", "hash != ''", "format('the token is also that of line %d', first)")
	if err != nil {
		return err
	}
	if err := t.needUsers(s); err != nil {
		return err
	}
	if err := s.apply(s.all(), t.ownerRules()...); err != nil {
		return err
	}
	if err := pairTokens(s); err != nil {
		return err
	}

	// v1 takes an expired access token as the bearer of a refresh.
	return s.apply(s.all(), rule{
		verdict: skipped, heading: t.source.heading(fieldExpires), cause: "'it has expired'",
		where: `state = 'fresh' AND expired AND NOT EXISTS (
			SELECT 1 FROM staged AS other WHERE other.place = staged.partner AND other.kind = 'refresh' AND NOT other.expired)`,
	}, rule{
		verdict: skipped, heading: t.source.heading(fieldToken), cause: "'the session that it was issued for has ended'",
		where: "state = 'fresh' AND session IS NULL",
	})
}

func recogniseTokens(s *stage, rows span) error {
	return s.exec(`UPDATE staged SET state = 'known' WHERE `+inSpan+` AND state = 'fresh' AND (
		EXISTS (SELECT 1 FROM _imported_tokens AS past WHERE past.mark = staged.mark)
		OR EXISTS (SELECT 1 FROM _tokens WHERE _tokens.id = staged.hash))`, rows.first, rows.last)
}

func (t *tokens) needUsers(s *stage) error {
	early, err := s.number(`SELECT EXISTS (SELECT 1 FROM staged WHERE state = 'fresh') AND NOT EXISTS (SELECT 1 FROM _imported_users)
		AND NOT EXISTS (SELECT 1 FROM staged CROSS JOIN users ON users.id = staged.owner)`)
	if err == nil && early != 0 {
		return errors.New(`no users have been imported into this data folder, so no token has an owner; run "import users" first`)
	}
	return err
}

// ownerRules skip the tokens that have no account, or whose account would have lost them by now.
func (t *tokens) ownerRules() []rule {
	return []rule{{
		verdict: skipped, heading: t.source.heading(fieldOwner),
		join: "LEFT JOIN users ON users.id = staged.owner",
		cause: `CASE
			WHEN users.id IS NULL AND EXISTS (SELECT 1 FROM users AS other WHERE other.number = owner_number)
				THEN format('the account with id %d may not be the one that had this id in the old system', owner_number)
			WHEN users.id IS NULL THEN format('no imported account has the id %s', iif(owner_number, owner_number, owner || owner_legacy))
			WHEN users.deleted_at != '' THEN 'its account is deleted'
			WHEN users.status = 'pending' THEN 'its account is still waiting for its code'
			ELSE 'its account has had a new password, or was deleted, since the import' END`,
		where: fmt.Sprintf(`staged.state = 'fresh' AND (users.id IS NULL OR users.deleted_at != '' OR users.status = 'pending'
			OR EXISTS (SELECT 1 FROM audit_events WHERE audit_events.user = users.id AND +action IN ('%s', '%s', '%s')))`,
			audit.PasswordReset, audit.PasswordChanged, audit.Deleted),
	}}
}

// pairTokens gives a refresh token the session of the access token that was
// issued with it, so that a logout ends both. Sanctum does not record that: the
// two are neighbours among their owner's tokens, and of about the same moment.
// The access token usually comes first, so that order is tried first.
func pairTokens(s *stage) error {
	for _, first := range []session.Kind{session.KindAccess, session.KindRefresh} {
		err := s.exec(`WITH neighbours AS (
				SELECT place, kind, issued, partner, lead(place) OVER owners AS next FROM staged
				WHERE state IN ('fresh', 'known') AND owner IN (SELECT owner FROM staged WHERE kind = 'refresh' AND partner IS NULL AND owner != '')
				WINDOW owners AS (PARTITION BY owner ORDER BY number, place)
			), couples AS MATERIALIZED (
				SELECT one.place AS a, two.place AS b FROM neighbours AS one CROSS JOIN staged AS two ON two.place = one.next
				WHERE one.kind = ?1 AND two.kind != ?1 AND one.partner IS NULL AND two.partner IS NULL AND abs(two.issued - one.issued) <= ?2
			)
			UPDATE staged SET partner = found.b FROM (SELECT a, b FROM couples UNION ALL SELECT b, a FROM couples) AS found
			WHERE staged.place = found.a`, first, pairSeconds)
		if err != nil {
			return err
		}
	}
	return s.exec(`UPDATE staged
		SET session = iif(other.state = 'known', (SELECT session FROM _tokens WHERE _tokens.id = other.hash), other.session)
		FROM staged AS other WHERE other.place = staged.partner AND staged.state = 'fresh'
			AND (other.state = 'known' OR other.place < staged.place)`)
}
