package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
)

// guardReach comes before a signed-in caller's change to how their account is
// reached. A session that is not fresh is refused where a fresh one is needed,
// and elsewhere its change can be undone.
func (s *Service) guardReach(tx core.App, id *session.Identity, u *user.User) error {
	fresh, err := s.Sessions.Fresh(tx, id, u, session.Guarded)
	if fresh || err != nil {
		return err
	}
	return undo.Keep(tx, u, s.Now())
}

// undoable gives the account that a reset through the target would put back, and its copy.
func (s *Service) undoable(app core.App, t Target) (u, earlier *user.User, err error) {
	copies, err := undo.Through(app, t.ID, s.Now())
	for _, earlier := range copies {
		if u, err := user.ByID(app, earlier.ID); err != nil || u.Class() == t.Class && !u.Barred(s.Now()) {
			return u, earlier, err
		}
	}
	return nil, nil, err
}

// putBack gives an account the identifiers of its copy and a new password, and
// removes every other way in, whoever added it.
func (s *Service) putBack(ctx context.Context, tx core.App, u, earlier *user.User, hash string) (*user.User, error) {
	if err := s.wipe(ctx, tx, u.ID, session.ReasonPassword); err != nil {
		return nil, err
	}
	if _, err := factor.RemoveAll(tx, u.ID); err != nil {
		return nil, err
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
	if err := undo.Drop(tx, u.ID); err != nil {
		return nil, err
	}

	u, err := s.change(untold(ctx, u.ID), tx, u.ID, func(u *user.User) {
		u.Phone, u.PhoneProvenAt, u.Email, u.EmailProvenAt = earlier.Phone, earlier.PhoneProvenAt, earlier.Email, earlier.EmailProvenAt
		u.Username, u.PasswordHash, u.TwoStep = earlier.Username, hash, false
	})
	if err != nil {
		return nil, err
	}
	if err := s.tell(ctx, tx, u, compose.KindPasswordChanged); err != nil {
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
		if byAdmin && old != now && before.Proven(field) {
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
			if other.ID != after.ID {
				if err := undo.Forget(tx, other.ID, now); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
