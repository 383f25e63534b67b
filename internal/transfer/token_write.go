package transfer

import "github.com/miftah-auth/miftah/internal/auth/session"

func (t *tokens) prepare(*stage) error { return nil }

// write always doubts: no constraint would notice a password that was reset meanwhile.
func (t *tokens) write(s *stage, rows span, _ bool) error {
	if err := recogniseTokens(s, rows); err != nil {
		return err
	}
	// The first of a pair opens the session, which may have ended before the second's turn.
	const opens = "NOT EXISTS (SELECT 1 FROM staged AS other WHERE other.place = staged.partner AND " +
		"(other.state = 'known' OR other.state = 'fresh' AND other.place < staged.place))"
	const from = " FROM staged WHERE state = 'fresh' AND " + inSpan

	if err := s.apply(rows, t.ownerRules()...); err != nil {
		return err
	}
	// A refresh gives tokens that do not expire, so only a lone access token bounds its session.
	err := s.exec(`INSERT INTO sessions (id, user, api, method, created, last_used, expires_at)
		SELECT session, owner, ?3, ?4, ?5, ?5, iif(kind = 'access' AND partner IS NULL, expires_at, '')`+from+" AND "+opens,
		rows.first, rows.last, t.api, session.ByImport, stamp(t.now))
	if err != nil {
		return err
	}
	err = s.apply(rows, rule{
		verdict: skipped, heading: t.source.heading(fieldToken), cause: "'the session that it was issued for has ended'",
		where: "state = 'fresh' AND NOT EXISTS (SELECT 1 FROM sessions WHERE sessions.id = staged.session)",
	})
	if err != nil {
		return err
	}
	err = s.exec("INSERT INTO _tokens (id, session, kind, number, name, expires_at) SELECT hash, session, kind, number, name, expires_at"+from,
		rows.first, rows.last)
	if err != nil {
		return err
	}
	return s.exec("INSERT OR FAIL INTO _imported_tokens (mark) SELECT mark"+from, rows.first, rows.last)
}

func (*tokens) shelf(*stage) (*shelf, error) { return &shelf{}, nil }
