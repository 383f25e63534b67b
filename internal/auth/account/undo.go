package account

import (
	"context"
	"errors"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// guardReach comes before a signed-in caller's change to how their account is
// reached. A session that is not fresh is refused where a fresh one is needed,
// and elsewhere its change can be undone.
func (s *Service) guardReach(tx core.App, id *session.Identity, u *user.User) error {
	fresh, err := s.Sessions.Fresh(tx, id, u, session.Guarded)
	if fresh || err != nil {
		return err
	}
	through := slices.DeleteFunc(u.Identifiers(), func(id user.Identifier) bool {
		state := claim.StateOf(u, id.Field)
		trusted := s.Config.TrustClaims && id.Field != user.FieldUsername && (state == claim.Claimed || state == claim.Vouched)
		return !u.Proven(id.Field) && !trusted
	})
	return undo.Keep(tx, u, through, s.Now())
}

// undoable gives the account that a reset through the target would put back, and its copy.
func (s *Service) undoable(app core.App, t Target) (u, earlier *user.User, err error) {
	copies, err := undo.Through(app, t.ID, s.Now())
	for _, earlier := range copies {
		u, err := user.ByID(app, earlier.ID)
		if err != nil {
			return nil, nil, err
		}
		// A mere claim may be a slip that its owner has corrected, and then the password is as it was.
		lockedOut := u.PasswordHash != earlier.PasswordHash || u.TwoStep
		if u.Class() == t.Class && !u.Barred(s.Now()) && (earlier.Proven(t.ID.Field) || lockedOut) {
			return u, earlier, nil
		}
	}
	return nil, nil, err
}

// resetTarget is asStored for a reset. A copy's spelling comes before that of whoever has claimed the address since.
func (s *Service) resetTarget(app core.App, t Target) (Target, error) {
	_, earlier, err := s.undoable(app, t)
	switch {
	case err != nil:
		return t, err
	case earlier == nil:
		return s.asStored(app, t)
	}
	t.ID.Value = earlier.Value(t.ID.Field)
	return t, nil
}

// putBack gives an account the identifiers of its copy and a new password, and
// removes every other way in, whoever added it.
func (s *Service) putBack(ctx context.Context, tx core.App, taken, earlier *user.User, proven user.Identifier, hash string) (*user.User, error) {
	u, quiet := taken, untold(ctx, taken.ID)
	if err := errors.Join(undo.Drop(tx, u.ID), s.wipe(ctx, tx, u.ID, session.ReasonPassword), s.dropFactors(quiet, tx, u)); err != nil {
		return nil, err
	}
	if !earlier.Proven(proven.Field) {
		earlier.Set(proven, s.Now())
	}
	for _, id := range earlier.Identifiers() {
		q := claim.Question{Act: claim.AdminEdit, ID: id, Class: u.Class(), Self: u.ID}
		if earlier.Proven(id.Field) { // a thief's claim to what he freed holds nothing
			q.Act, q.Distrust = claim.ProfileChange, true
		}
		v, err := claim.Decide(tx, q)
		if v.Refused {
			earlier.Clear(id.Field)
		} else if err == nil {
			err = s.strip(ctx, tx, id.Field, v.Losers)
		}
		if err != nil {
			return nil, err
		}
	}

	u, err := s.change(quiet, tx, u.ID, func(u *user.User) {
		u.Phone, u.PhoneProvenAt, u.Email, u.EmailProvenAt = earlier.Phone, earlier.PhoneProvenAt, earlier.Email, earlier.EmailProvenAt
		u.Username, u.PasswordHash, u.TwoStep = earlier.Username, hash, false
	})
	if err != nil {
		return nil, err
	}
	if err := s.tellOfUndo(ctx, tx, taken, u); err != nil {
		return nil, err
	}
	return u, s.Audit.Record(ctx, tx, audit.Entry{Action: audit.Undone, User: u.ID})
}

// endRights takes out of the copies what a change shows to be no longer theirs:
// an identifier that another account has proven, or that an admin has taken away.
func (s *Service) endRights(ctx context.Context, tx core.App, before, after *user.User) error {
	caller := audit.CallerOf(ctx)
	byAdmin := caller.IsOperator() || caller.Session != "" && caller.Actor != after.ID
	for _, field := range []user.Field{user.FieldPhone, user.FieldEmail} {
		old, now := user.Identifier{Field: field, Value: before.Value(field)}, user.Identifier{Field: field, Value: after.Value(field)}
		if byAdmin && old != now && old.Value != "" {
			if err := undo.Forget(tx, after.ID, old); err != nil {
				return err
			}
		}
		if !after.Proven(field) || old == now && before.Proven(field) {
			continue
		}
		copies, err := undo.Through(tx, now, s.Now())
		if err != nil {
			return err
		}
		for _, other := range copies {
			if other.ID == after.ID {
				err = undo.Proven(tx, after.ID, now, s.Now())
			} else {
				err = undo.Forget(tx, other.ID, now)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
