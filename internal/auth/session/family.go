package session

import (
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"math/big"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// The tokens that rotation gives one session are a family of each kind: all
// start with the same secret characters. A spent one is so known for the
// session's however old it is, and only the latest few need rows.
const (
	familyLength = 16
	keptSpent    = "16" // in the SQL, since a bound OFFSET has SQLite compile a statement at each use
)

// derive gives n letters and digits that only this server can work out.
func (s *Service) derive(n int, label, from string) string {
	mac := hmac.New(sha256.New, s.Keys.Rotation)
	mac.Write([]byte(label + " " + from))
	digits := new(big.Int).SetBytes(mac.Sum([]byte{1})).Text(62) // the 1 keeps it long enough
	return digits[len(digits)-n:]
}

// nextPair derives what replaces a refresh token, so that a retry can be given
// the same answer although no secret is stored.
func (s *Service) nextPair(old string) (access, refresh string) {
	var family string
	if hasOurShape(old) {
		family = old[:familyLength]
	} else { // an imported token may be short, or start with a prefix that all of them share
		family = s.derive(familyLength, "family", old)
	}
	const rest = secretLength - familyLength
	return withChecksum(s.derive(familyLength, "access family", family) + s.derive(rest, "next access", old)),
		withChecksum(family + s.derive(rest, "next refresh", old))
}

func hasOurShape(secret string) bool {
	return len(secret) > secretLength && withChecksum(secret[:secretLength]) == secret
}

// joinFamily records the families of a first rotated pair. After that it drops the rows that they make needless.
func joinFamily(tx core.App, old token, grant *Grant) error {
	if !old.inFamily {
		const insert = "INSERT OR IGNORE INTO _token_families (id, session, kind) VALUES (?, ?, ?)"
		return errors.Join(
			store.Exec(tx, insert, idOf(grant.Token[:familyLength]), grant.SessionID, KindAccess),
			store.Exec(tx, insert, idOf(grant.Refresh[:familyLength]), grant.SessionID, KindRefresh),
		)
	}
	// The inner query needs only the index, so the rows that stay are not read.
	return store.Exec(tx, `DELETE FROM _tokens WHERE in_family AND id IN (
		SELECT id FROM _tokens WHERE session = ? AND spent_at > '' ORDER BY spent_at DESC LIMIT -1 OFFSET `+keptSpent+`)`, grant.SessionID)
}

// loadRelative reads a token that has no row as one of a family, spent long ago.
func (s *Service) loadRelative(app core.App, secret string) (*entry, error) {
	if !hasOurShape(secret) { // a typing mistake is no theft
		return nil, fault.Unauthenticated
	}
	var sessionID string
	kind, err := store.First(app, func(row store.Row) (kind string, err error) {
		err = row.Scan(&kind, &sessionID)
		return kind, err
	}, "SELECT kind, session FROM _token_families WHERE id = ?", idOf(secret[:familyLength]))
	if err != nil {
		return nil, err
	}
	if kind == "" {
		return nil, fault.Unauthenticated
	}
	e, err := s.loadSession(app, sessionID)
	if err == nil {
		e.token = token{id: idOf(secret), kind: Kind(kind), spentAt: time.Unix(1, 0)}
	}
	return e, err
}
