package session

import (
	"context"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// ErrNoKeys is RotateKeys' answer where the shared secret signs.
var ErrNoKeys = errors.New("JWTs are signed with HS256, which has no keys to rotate: change MIFTAH_JWT_SECRET, or set MIFTAH_JWT_ALG=ES256")

// Ring holds the ES256 keys.
func (s *Service) Ring() keys.Ring { return keys.Ring{Sealing: s.Keys.Sealing, Now: s.Now} }

// SettleKeys makes the stored keys fit MIFTAH_JWT_ALG. It writes only if they do not.
func (s *Service) SettleKeys() error {
	if s.Config.JWTAlg == config.ES256 {
		_, err := s.signer(s.App)
		return err
	}
	if inUse, err := s.Ring().InUse(s.App); !inUse {
		return err
	}
	return store.Tx(s.App, func(tx core.App) error {
		until, err := s.tokensEnd(tx)
		if err != nil {
			return err
		}
		return s.Ring().Retire(tx, until)
	})
}

// signer gives the current key, which it makes if there is none.
func (s *Service) signer(app core.App) (*keys.Signer, error) {
	ring := s.Ring()
	if current, err := ring.Current(app); current != nil || err != nil {
		return current, err
	}
	return store.TxValue(app, func(tx core.App) (*keys.Signer, error) {
		if current, err := ring.Current(tx); current != nil || err != nil {
			return current, err
		}
		if _, err := s.rotate(tx); err != nil {
			return nil, err
		}
		return ring.Current(tx)
	})
}

// RotateKeys brings in a new key, and says until when the old one's tokens count.
// With revoke they end at once, as do those of every earlier key, and their sessions.
//
// It goes by the stored keys, since a command is often run without the server's settings.
func (s *Service) RotateKeys(ctx context.Context, revoke bool) (until time.Time, err error) {
	if until, err = s.replaceKey(revoke); err != nil || !revoke {
		return until, err
	}
	// A session would otherwise keep its realtime connection and its pushes. An opaque token's id is as long as a SHA-256 in hex.
	return until, s.endLapsed(ctx, "created <= ? AND EXISTS (SELECT 1 FROM _tokens WHERE session = sessions.id AND length(_tokens.id) != 64)", until)
}

func (s *Service) replaceKey(revoke bool) (until time.Time, err error) {
	ring := s.Ring()
	return store.TxValue(s.App, func(tx core.App) (time.Time, error) {
		inUse, err := ring.InUse(tx)
		current, unread := ring.Current(tx)
		switch {
		case err != nil || unread != nil:
			return until, errors.Join(err, unread)
		case inUse && current == nil:
			return until, errors.New("the signing key does not open under this root secret: give this command the server's MIFTAH_SECRET")
		case !inUse && s.Config.JWTAlg != config.ES256:
			return until, ErrNoKeys
		case !revoke:
			return s.rotate(tx)
		}
		return s.Now(), errors.Join(ring.Clear(tx), ring.Rotate(tx, s.Now()), emptyCaches(tx))
	})
}

func (s *Service) rotate(tx core.App) (time.Time, error) {
	ring := s.Ring()
	until, err := s.tokensEnd(tx)
	if err != nil {
		return until, err
	}
	inUse, err := ring.InUse(tx)
	if err == nil && !inUse {
		err = ring.KeepHS256(tx, until)
	}
	if err != nil {
		return until, err
	}
	return until, ring.Rotate(tx, until)
}

// tokensEnd is the time after which no JWT that has been signed so far can be used or renewed.
func (s *Service) tokensEnd(tx core.App) (time.Time, error) {
	users, err := tx.FindCollectionByNameOrId(user.Collection)
	if err != nil {
		return time.Time{}, err
	}
	var fixed time.Time // the latest end of a session whose token has a life of its own
	anySession, err := store.First(tx, func(row store.Row) (found bool, err error) {
		err = row.Scan(&found, (*store.Time)(&fixed))
		return found, err
	}, "SELECT count(*) > 0, coalesce(max(expires_at), '') FROM sessions")
	now := s.Now()
	if !anySession {
		return now, err
	}
	return now.Add(max(renewWindow, s.Config.AccessTTL, users.AuthToken.DurationTime(), fixed.Sub(now))), err
}

// emptyCaches leaves a gap in _changes, which every process takes for changes that it has missed.
func emptyCaches(tx core.App) error {
	return errors.Join(
		store.Exec(tx, "INSERT INTO _changes (seq, user) SELECT coalesce(max(seq), 0) + 2, '' FROM _changes"),
		store.Exec(tx, "DELETE FROM _changes WHERE seq < (SELECT max(seq) FROM _changes)"),
	)
}
