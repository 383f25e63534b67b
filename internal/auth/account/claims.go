package account

import (
	"context"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// Target is a phone or an email, and the class of account that it is about.
type Target struct {
	ID    user.Identifier
	Class user.Class
}

// decide asks the table of ownership, for the account self or for none.
func (s *Service) decide(app core.App, act claim.Act, t Target, self string) (claim.Verdict, error) {
	return claim.Decide(app, claim.Question{Act: act, ID: t.ID, Class: t.Class, Self: self, Distrust: !s.Config.TrustClaims})
}

// allowed is decide for an act that fails if it is refused.
func (s *Service) allowed(app core.App, act claim.Act, t Target, self string) (claim.Verdict, error) {
	v, err := s.decide(app, act, t, self)
	if err == nil && v.Refused {
		err = taken(t.ID.Field)
	}
	return v, err
}

func taken(field user.Field) error { return fault.Broke(string(field), fault.RuleTaken) }

// Taken reports whether a sign-up that proves nothing would be refused an identifier.
func (s *Service) Taken(id user.Identifier, class user.Class) (bool, error) {
	v, err := s.decide(s.App, claim.SignUp, Target{id.Clean(), class}, "")
	return v.Refused, err
}

// refusedOf lists the fields of u that an act could not give it.
func (s *Service) refusedOf(app core.App, act claim.Act, u *user.User) (fields []user.Field, err error) {
	for _, id := range u.Identifiers() {
		v, err := s.decide(app, act, Target{id, u.Class()}, u.ID)
		if err != nil {
			return nil, err
		}
		if v.Refused {
			fields = append(fields, id.Field)
		}
	}
	return fields, nil
}

// available fails with every identifier of u that an act could not give it.
func (s *Service) available(app core.App, act claim.Act, u *user.User) error {
	refused, err := s.refusedOf(app, act, u)
	if len(refused) == 0 {
		return err
	}
	fields := make([]fault.Field, len(refused))
	for i, field := range refused {
		fields[i] = fault.Field{Name: string(field), Rule: fault.RuleTaken}
	}
	return fault.Invalid(fields...)
}

// strip takes an identifier from the accounts that have lost it to a proof.
func (s *Service) strip(ctx context.Context, tx core.App, field user.Field, losers []*user.User) error {
	for _, loser := range losers {
		if _, err := s.change(ctx, tx, loser.ID, func(u *user.User) { u.Clear(field) }); err != nil {
			return err
		}
	}
	return nil
}

// replace removes the sign-ups that a new one takes the place of. One that an
// admin has banned is not for strangers to replace.
func (s *Service) replace(ctx context.Context, tx core.App, field user.Field, signUps []*user.User) error {
	for _, u := range signUps {
		if u.Banned(s.Now()) {
			return taken(field)
		}
		if err := s.discard(ctx, tx, u); err != nil {
			return err
		}
	}
	return nil
}

// prove records that a code has reached an account's owner, which activates a
// pending account. The edit is stored with that.
func (s *Service) prove(ctx context.Context, tx core.App, u *user.User, id user.Identifier, edit func(u *user.User)) (*user.User, error) {
	v, err := s.allowed(tx, claim.ProfileChange, Target{id, u.Class()}, u.ID)
	if err != nil {
		return nil, err
	}
	if err := s.strip(ctx, tx, id.Field, v.Losers); err != nil {
		return nil, err
	}

	var lost []user.Field // while it was pending, others may have taken its other identifiers
	if u.Status == user.Pending {
		if err := s.checkInvitation(tx, u); err != nil {
			return nil, err
		}
		if lost, err = s.refusedOf(tx, claim.AdminEdit, u); err != nil {
			return nil, err
		}
	}

	return s.change(ctx, tx, u.ID, func(u *user.User) {
		for _, field := range lost {
			u.Clear(field)
		}
		if !u.Proven(id.Field) || !slices.Contains(u.Identifiers(), id) {
			u.Set(id, s.Now())
		}
		if u.Status == user.Pending {
			u.Status = user.Active
		}
		edit(u)
	})
}

func unchanged(*user.User) {}

// asStored spells a target as the account that has it does, or else as a new
// one would. A code goes there, so that no spelling moves it to another mailbox.
func (s *Service) asStored(app core.App, t Target) (Target, error) {
	if t.ID.Field != user.FieldEmail {
		return t, nil
	}
	found, err := user.With(app, t.ID, t.Class)
	if t.ID.Value = email.Clean(t.ID.Value); len(found) > 0 {
		t.ID.Value = found[0].Email
	}
	return t, err
}
