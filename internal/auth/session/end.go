package session

import (
	"context"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Reason is why a session ends. Developers' hooks read these names.
type Reason string

// The reasons.
const (
	ReasonLogout   Reason = "logout"
	ReasonRevoked  Reason = "revoked" // by its owner from another session, or by an admin
	ReasonPassword Reason = "password"
	ReasonAccount  Reason = "account" // deleted, reactivated or taken over by proof
	ReasonTheft    Reason = "theft"
	ReasonExpired  Reason = "expired"
	ReasonReplaced Reason = "replaced" // by a sign-in on the same device, or one too many
)

// Logout ends the caller's session.
func (s *Service) Logout(ctx context.Context, id *Identity) error {
	return store.Tx(s.App, func(tx core.App) error {
		if _, err := s.Confirm(tx, id); err != nil {
			return err
		}
		return s.end(ctx, tx, id.User.ID, id.Session.ID, ReasonLogout)
	})
}

// LogoutEverywhere ends every session of the caller's account, or only its own if it is not fresh enough for that.
func (s *Service) LogoutEverywhere(ctx context.Context, id *Identity) error {
	return store.Tx(s.App, func(tx core.App) error {
		_, err := s.ConfirmFresh(tx, id, Guarded)
		if errors.Is(err, fault.ReauthRequired) {
			return s.end(ctx, tx, id.User.ID, id.Session.ID, ReasonLogout)
		}
		if err != nil {
			return err
		}
		return s.EndAll(ctx, tx, id.User.ID, "", ReasonLogout)
	})
}

// Revoke ends one session of the caller's account.
func (s *Service) Revoke(ctx context.Context, id *Identity, sessionID string) error {
	return store.Tx(s.App, func(tx core.App) error {
		if _, err := s.ConfirmFresh(tx, id, Guarded); err != nil && (sessionID != id.Session.ID || !errors.Is(err, fault.ReauthRequired)) {
			return err
		}
		owner, err := ownerOf(tx, sessionID)
		if err != nil {
			return err
		}
		if owner != id.User.ID {
			return fault.NotFound
		}
		return s.end(ctx, tx, owner, sessionID, ReasonRevoked)
	})
}

func ownerOf(app core.App, sessionID string) (string, error) {
	return store.First(app, store.Column[string], "SELECT user FROM sessions WHERE id = ?", sessionID)
}

// RevokeOthers ends every session of the caller's account but this one.
func (s *Service) RevokeOthers(ctx context.Context, id *Identity) error {
	return store.Tx(s.App, func(tx core.App) error {
		if _, err := s.ConfirmFresh(tx, id, Guarded); err != nil {
			return err
		}
		return s.EndAll(ctx, tx, id.User.ID, id.Session.ID, ReasonRevoked)
	})
}

// EndAll ends an account's sessions, but for the one named by keep.
func (s *Service) EndAll(ctx context.Context, tx core.App, userID, keep string, reason Reason) error {
	return s.endWhere(ctx, tx, userID, reason, "id != ?", keep)
}

// EndWithout ends those of an account's sessions whose sign-in did not show a factor.
func (s *Service) EndWithout(ctx context.Context, tx core.App, userID string, reason Reason, factor Factor) error {
	return s.endWhere(ctx, tx, userID, reason, "instr(_factors, ?) = 0", string(factor))
}

func (s *Service) endWhere(ctx context.Context, tx core.App, userID string, reason Reason, condition, value string) error {
	ids, err := store.All(tx, store.Column[string], "SELECT id FROM sessions WHERE user = ? AND "+condition, userID, value)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if err := s.end(ctx, tx, userID, id, reason); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) end(ctx context.Context, tx core.App, userID, sessionID string, reason Reason) error {
	return s.ending(ctx, tx, userID, sessionID, reason, func() error {
		return store.Exec(tx, "DELETE FROM sessions WHERE id = ?", sessionID) // its tokens cascade
	})
}

// ending is all that goes with the removal of a session's row.
func (s *Service) ending(ctx context.Context, tx core.App, userID, sessionID string, reason Reason, remove func() error) error {
	done := false
	finish := func() error {
		if err := s.Feed.SessionEnding(ctx, tx, userID, sessionID, string(reason)); err != nil {
			return err
		}
		if err := errors.Join(s.switchDeviceOff(tx, sessionID), remove()); err != nil {
			return err
		}
		done = true
		if reason != ReasonRevoked {
			return nil // the other reasons have entries of their own, or need none
		}
		return s.Audit.Record(ctx, tx, audit.Entry{Action: audit.SessionEnded, User: userID, Detail: "session " + sessionID})
	}

	e := &event.SessionEnd{Base: event.Base{Context: ctx, Tx: tx}, UserID: userID, SessionID: sessionID, Reason: string(reason)}
	err := event.Run(&s.Events.SessionEnd, e, finish)
	if err == nil || reason != ReasonTheft && reason != ReasonExpired && reason != ReasonReplaced {
		return err
	}

	// No hook may keep a stolen, lapsed or replaced session alive.
	s.App.Logger().Warn("A session ended in spite of an error", "reason", string(reason), "error", err.Error())
	if done {
		return nil
	}
	return finish()
}
