package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// claims are the accounts of one class that have an identifier.
type claims struct {
	id user.Identifier

	// holder has reserved it. The unique indexes allow only one.
	holder *user.User
	// pending are sign-ups that reserve nothing, the newest first.
	pending []*user.User
}

func claimsOn(app core.App, id user.Identifier, class user.Class) (claims, error) {
	classes := []user.Class{class}
	if id.Field == user.FieldUsername {
		classes = []user.Class{user.Clients, user.Admins}
	}
	found, err := user.With(app, id, classes...)

	c := claims{id: id}
	for _, u := range found {
		if u.Status == user.Pending {
			c.pending = append(c.pending, u)
		} else {
			c.holder = u
		}
	}
	return c, err
}

// held reports whether an account keeps the identifier even from someone who proves it.
func (c claims) held() bool { return c.holder != nil && !c.holder.Yields(c.id.Field) }

// owner is the account that a code to the identifier speaks for, or nil.
func (c claims) owner() *user.User {
	if c.held() {
		return c.holder
	}
	for _, u := range c.pending {
		if !u.Yields(c.id.Field) {
			return u
		}
	}
	return nil
}

func taken(field user.Field) error { return fault.Broke(string(field), fault.RuleTaken) }

// Taken reports whether a sign-up that proves nothing would be refused an identifier.
func (s *Service) Taken(id user.Identifier, class user.Class) (bool, error) {
	c, err := claimsOn(s.App, id, class)
	return c.holder != nil, err
}

// available refuses every identifier of u that another account has reserved.
func available(app core.App, u *user.User) error {
	var fields []fault.Field
	for _, id := range u.Identifiers() {
		c, err := claimsOn(app, id, u.Class())
		if err != nil {
			return err
		}
		if c.holder != nil && c.holder.ID != u.ID {
			fields = append(fields, fault.Field{Name: string(id.Field), Rule: fault.RuleTaken})
		}
	}
	if len(fields) > 0 {
		return fault.Invalid(fields...)
	}
	return nil
}

// free makes room for the account that has just proven an identifier: an
// unproven claim to it yields.
func (s *Service) free(ctx context.Context, tx core.App, id user.Identifier, class user.Class, prover string) error {
	c, err := claimsOn(tx, id, class)
	if err != nil || c.holder == nil || c.holder.ID == prover {
		return err
	}
	if c.held() {
		return taken(id.Field)
	}
	_, err = s.change(ctx, tx, c.holder.ID, func(u *user.User) { u.Clear(id.Field) })
	return err
}

// prove records that a code has reached an account's owner, which activates a
// pending account. The edit is stored with that.
func (s *Service) prove(ctx context.Context, tx core.App, u *user.User, id user.Identifier, edit func(u *user.User)) (*user.User, error) {
	if err := s.free(ctx, tx, id, u.Class(), u.ID); err != nil {
		return nil, err
	}

	// While it was pending, others may have reserved its other identifiers.
	var lost []user.Field
	for _, other := range u.Identifiers() {
		if u.Status != user.Pending || other.Field == id.Field {
			continue
		}
		c, err := claimsOn(tx, other, u.Class())
		if err != nil {
			return nil, err
		}
		if c.holder != nil {
			lost = append(lost, other.Field)
		}
	}

	return s.change(ctx, tx, u.ID, func(u *user.User) {
		if !u.Proven(id.Field) {
			u.Set(id, s.Now())
		}
		for _, field := range lost {
			u.Clear(field)
		}
		if u.Status == user.Pending {
			u.Status = user.Active
		}
		edit(u)
	})
}

// disposable reports whether a pending account is no more than a sign-up. One
// that an admin has banned, or set back to pending, is not for strangers to replace.
func (s *Service) disposable(app core.App, u *user.User) (bool, error) {
	if u.AnyProven() || u.Banned(s.Now()) {
		return false, nil
	}
	used, err := s.Sessions.Any(app, u.ID)
	return !used, err
}

// dropPending deletes the sign-ups that a new one replaces.
func (s *Service) dropPending(ctx context.Context, tx core.App, c claims) error {
	for _, u := range c.pending {
		ok, err := s.disposable(tx, u)
		if err != nil {
			return err
		}
		if !ok {
			return taken(c.id.Field)
		}
		record, err := tx.FindRecordById(user.Collection, u.ID)
		if err != nil {
			return err
		}
		if err := tx.DeleteWithContext(context.WithoutCancel(ctx), record); err != nil {
			return err
		}
	}
	return nil
}
