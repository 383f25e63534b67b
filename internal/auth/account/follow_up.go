package account

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// followUp does, in the same transaction, all that a change to an account entails.
func (s *Service) followUp(ctx context.Context, tx core.App, before, after *user.User) error {
	if err := s.revoke(ctx, tx, before, after); err != nil {
		return err
	}
	if err := s.endRights(ctx, tx, before, after); err != nil {
		return err
	}
	if err := s.tellOfChange(ctx, tx, before, after); err != nil {
		return err
	}
	for _, entry := range auditEntries(before, after) {
		if err := s.Audit.Record(ctx, tx, entry); err != nil {
			return err
		}
	}
	return nil
}

// revoke takes away the sessions and codes that a change has outdated. A ban or
// a disable takes nothing: the gate refuses those sessions, and says why.
func (s *Service) revoke(ctx context.Context, tx core.App, before, after *user.User) error {
	var err error
	switch {
	case after.IsDeleted() && !before.IsDeleted():
		if !after.TwoStep { // a passkey alone is one more way in
			_, err = factor.RemoveAll(tx, after.ID)
		}
		return errors.Join(err, s.wipe(ctx, tx, after.ID, session.ReasonAccount))
	case after.Status == user.Active && before.Status != user.Active:
		err = s.Sessions.EndAll(ctx, tx, after.ID, "", session.ReasonAccount)
	case after.PasswordHash != before.PasswordHash:
		err = s.Sessions.EndAll(ctx, tx, after.ID, audit.CallerOf(ctx).Session, session.ReasonPassword)
	}
	if err == nil && after.IsAdmin() && !before.IsAdmin() { // no SMS and no provider opens an admin
		err = s.Sessions.EndWithout(ctx, tx, after.ID, session.ReasonAccount, session.FactorPassword)
	}
	if err != nil {
		return err
	}

	newPassword := after.PasswordHash != before.PasswordHash && after.HasPassword()
	if newPassword || after.Phone != before.Phone || after.Email != before.Email || after.Class() != before.Class() {
		return errors.Join(otp.KillAll(tx, after.ID), ticket.DropAll(tx, after.ID))
	}
	return nil
}

// wipe removes every way into an account but its password and identifiers.
func (s *Service) wipe(ctx context.Context, tx core.App, userID string, reason session.Reason) error {
	if err := s.Sessions.EndAll(ctx, tx, userID, "", reason); err != nil {
		return err
	}
	users, err := tx.FindCachedCollectionByNameOrId(user.Collection)
	if err != nil {
		return err
	}
	return errors.Join(
		session.ForgetDevices(tx, userID),
		otp.KillAll(tx, userID),
		ticket.DropAll(tx, userID),
		store.Exec(tx, "DELETE FROM _externalAuths WHERE collectionRef = ? AND recordRef = ?", users.Id, userID),
	)
}

func auditEntries(before, after *user.User) []audit.Entry {
	var entries []audit.Entry
	add := func(happened bool, action audit.Action, detail string) {
		if happened {
			entries = append(entries, audit.Entry{Action: action, User: after.ID, Detail: detail})
		}
	}
	changed := func(action audit.Action, from, to string) {
		add(from != to, action, cmp.Or(from, "none")+" to "+cmp.Or(to, "none"))
	}

	changed(audit.PhoneChanged, before.Phone, after.Phone)
	changed(audit.EmailChanged, before.Email, after.Email)
	changed(audit.RoleChanged, rank(before), rank(after))
	changed(audit.StatusChanged, string(before.Status), string(after.Status))
	add(after.PasswordHash != before.PasswordHash, audit.PasswordChanged, "")

	term := "for good"
	if !after.BannedUntil.IsZero() {
		term = "until " + after.BannedUntil.UTC().Format(time.RFC3339)
	}
	add(after.IsBanned && (!before.IsBanned || !after.BannedUntil.Equal(before.BannedUntil)), audit.Banned, term)
	add(before.IsBanned && !after.IsBanned, audit.Unbanned, "")
	add(after.IsDeleted() && !before.IsDeleted(), audit.Deleted, "")
	add(before.IsDeleted() && !after.IsDeleted(), audit.Restored, "")
	return entries
}

func rank(u *user.User) string {
	if u.IsSuper {
		return "super admin"
	}
	return string(u.Role)
}
