package account

import (
	"context"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/notice"
	"github.com/miftah-auth/miftah/internal/auth/undo"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
)

type untoldKey struct{}

// untold marks a change to an account of which the caller sends its own notice.
func untold(ctx context.Context, userID string) context.Context {
	return context.WithValue(ctx, untoldKey{}, userID)
}

// fieldNotice is what is said of the changes to a phone or to an email.
type fieldNotice struct {
	field                    user.Field
	added, replaced, removed compose.Kind
}

func fieldNotices() []fieldNotice {
	return []fieldNotice{
		{user.FieldPhone, compose.KindPhoneAdded, compose.KindPhoneReplaced, compose.KindPhoneRemoved},
		{user.FieldEmail, compose.KindEmailAdded, compose.KindEmailReplaced, compose.KindEmailRemoved},
	}
}

// tellOfChange sends the notices of a change to an account's row.
func (s *Service) tellOfChange(ctx context.Context, tx core.App, before, after *user.User) error {
	// What a mere sign-up or a deleted account had may be someone else's.
	if before.Status == user.Pending && !before.WasActive || before.IsDeleted() {
		return nil
	}
	if after.IsDeleted() {
		return s.tell(ctx, tx, before, compose.KindAccountDeleted)
	}

	// An identifier that someone else has taken away is told nothing: it has a new holder.
	reach := *before
	reach.Locale, reach.PassedOver = after.Locale, after.PassedOver
	for _, field := range []user.Field{user.FieldPhone, user.FieldEmail} {
		if after.Value(field) == "" {
			reach.Clear(field)
		}
	}

	byOwner := audit.CallerOf(ctx).Actor == after.ID
	for _, c := range fieldNotices() {
		var err error
		switch old, now := before.Value(c.field), after.Value(c.field); {
		case old == now:
		case old == "":
			err = s.tell(ctx, tx, &reach, c.added)
		case now == "" && !byOwner:
			err = s.tell(ctx, tx, &reach, c.removed)
		default:
			err = s.tell(ctx, tx, &reach, c.replaced, old)
		}
		if err != nil {
			return err
		}
	}
	if after.PasswordHash != before.PasswordHash {
		return s.tell(ctx, tx, &reach, compose.KindPasswordChanged)
	}
	return nil
}

// tellOfUndo tells an account that it was put back. What it has lost by that
// hears of it too, since an undo may come from the next holder of an old number.
func (s *Service) tellOfUndo(ctx context.Context, tx core.App, before, after *user.User) error {
	for _, c := range fieldNotices() {
		if lost := before.Value(c.field); before.Proven(c.field) && lost != after.Value(c.field) {
			if err := s.Notices.Send(ctx, tx, notice.Notice{User: after.ID, Kind: c.replaced, Locale: after.Locale, Always: []string{lost}}); err != nil {
				return err
			}
		}
	}
	return s.tell(ctx, tx, after, compose.KindPasswordChanged)
}

// tellOfFirstProof tells an account's other identifier that a guest has proven
// this one, and so taken the account over.
func (s *Service) tellOfFirstProof(ctx context.Context, tx core.App, u *user.User, proven user.Field) error {
	if claim.StateOf(u, proven) == claim.SignedUp {
		return nil
	}
	other := *u
	other.Clear(proven)
	return s.tell(ctx, tx, &other, compose.KindAccountProven)
}

// tell sends a notice to an account as u shows it, and to the given addresses whatever the cap.
func (s *Service) tell(ctx context.Context, tx core.App, u *user.User, kind compose.Kind, always ...string) error {
	if ctx.Value(untoldKey{}) == u.ID {
		return nil
	}
	earlier, err := undo.Of(tx, u.ID, s.Now())
	if err != nil {
		return err
	}
	n := notice.Notice{User: u.ID, Kind: kind, Locale: u.Locale, Always: always}
	if earlier != nil && earlier.AnyProven() {
		n.Kind = kind.WithUndo()
	}

	switch {
	case u.Proven(user.FieldEmail) && (earlier == nil || earlier.Proven(user.FieldEmail) && earlier.Email == u.Email):
		n.To = []string{u.Email}
	case u.AnyProven(): // an email that can still be undone may be a thief's, and never stands in for the SMS
		for _, field := range []user.Field{user.FieldPhone, user.FieldEmail} {
			if u.Proven(field) {
				n.To = append(n.To, u.Value(field))
			}
		}
	default:
		i := slices.IndexFunc(u.Identifiers(), func(id user.Identifier) bool { return id.Field != user.FieldUsername && id.Field != u.PassedOver })
		if i >= 0 {
			n.To, n.Unproven = []string{u.Identifiers()[i].Value}, true
		}
	}
	return s.Notices.Send(ctx, tx, n)
}
