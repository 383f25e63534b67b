package account

import (
	"cmp"
	"context"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// onlySignedUp is true of a row of users that has never been more than a sign-up.
const onlySignedUp = `users.status = 'pending' AND NOT users._was_active AND users.phone_verified_at = '' AND users.email_verified_at = ''
	AND NOT EXISTS (SELECT 1 FROM _imported_users WHERE _imported_users.number = users.number)`

// checkInvitation asks again, as a new admin's code is entered, whether the
// allow-list or whoever invited them still vouches for them.
func (s *Service) checkInvitation(tx core.App, u *user.User) error {
	if !u.IsAdmin() || s.Config.ListsAdmin(u.Email) {
		return nil
	}
	isNew, err := store.First(tx, store.Column[bool], "SELECT TRUE FROM users WHERE id = ? AND "+onlySignedUp, u.ID)
	if !isNew {
		return err
	}
	maker, err := audit.Maker(tx, u.ID)
	if maker == nil {
		return cmp.Or(err, error(fault.Forbidden))
	}
	if maker.IsOperator() {
		return nil
	}
	inviter, err := user.ByID(tx, maker.Actor)
	if err == nil && (inviter == nil || !inviter.IsAdmin() || inviter.Gate(s.Now()) != nil) {
		return fault.Forbidden
	}
	return err
}

// SweepPending removes the sign-ups that have had no code for MIFTAH_PENDING_TTL.
// It must run before the codes' own sweep, which forgets when they were sent.
func (s *Service) SweepPending(ctx context.Context) error {
	const (
		note = `INSERT INTO _last_codes (user, sent) SELECT users.id, max(sends.created)
			FROM _code_sends AS sends CROSS JOIN users
			ON users.phone = sends.destination OR users.email = sends.destination OR users._email_key = sends.destination AND users._email_key != ''
			WHERE +users.status = 'pending' AND sends.created > '' GROUP BY users.id
			ON CONFLICT DO UPDATE SET sent = max(sent, excluded.sent)`
		stale = onlySignedUp + ` AND NOT +users.is_banned AND users.deleted_at = '' AND users.created <= ?1
			AND NOT EXISTS (SELECT 1 FROM _last_codes WHERE user = users.id AND sent > ?1)
			AND NOT EXISTS (SELECT 1 FROM _code_sends WHERE destination IN (users.phone, users.email) AND created > ?1)`
	)
	if err := store.Exec(s.App, note); err != nil || s.Config.PendingTTL == 0 {
		return err
	}
	cut := store.Time(s.Now().Add(-s.Config.PendingTTL))
	ids, err := store.All(s.App, store.Column[string], "SELECT id FROM users WHERE "+stale, cut)

	for _, id := range ids {
		err = errors.Join(err, store.Tx(s.App, func(tx core.App) error {
			still, err := user.Select(tx, "WHERE id = ?2 AND "+stale, cut, id)
			if len(still) == 0 {
				return err
			}
			used, err := store.PointedAt(tx, user.Collection, id, "audit_events.user", "customers.user", "providers.user")
			if err != nil || used {
				return err
			}
			return s.discard(ctx, tx, still[0])
		}))
	}
	return err
}
