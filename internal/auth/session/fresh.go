package session

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Need is how fresh a session must be for an operation.
type Need int

// The needs.
const (
	// Guarded needs a fresh session if two-step or MIFTAH_REAUTH is on. Otherwise older apps must go on working.
	Guarded Need = iota
	// Always needs one.
	Always
)

// Fresh reports whether the caller has lately proven who they are, and refuses
// one who has not if the operation needs it. The account is as Confirm gave it.
func (s *Service) Fresh(app core.App, id *Identity, u *user.User, need Need) (bool, error) {
	if id.enrolment != "" {
		return true, nil
	}
	fresh, err := store.First(app, store.Column[bool], "SELECT _proved_at > ? FROM sessions WHERE id = ?",
		store.Time(s.Now().Add(-s.Config.ReauthWindow)), id.Session.ID)
	if err == nil && !fresh && (need == Always || u.TwoStep || s.Config.Reauth || s.MustEnrol(u)) {
		return false, fault.ReauthRequired
	}
	return fresh, err
}

// ConfirmFresh is Confirm for an operation that may need a fresh session.
func (s *Service) ConfirmFresh(tx core.App, id *Identity, need Need) (*user.User, error) {
	u, err := s.Confirm(tx, id)
	if err == nil {
		_, err = s.Fresh(tx, id, u, need)
	}
	return u, err
}

// Freshen records that the caller has just proven who they are.
func (s *Service) Freshen(tx core.App, id *Identity) error {
	return store.Exec(tx, "UPDATE sessions SET _proved_at = ? WHERE id = ?", store.Time(s.Now()), id.Session.ID)
}
