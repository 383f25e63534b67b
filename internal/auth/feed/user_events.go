package feed

import (
	"context"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/webhook"
)

// Created tells of an account that has just been stored.
func (f *Feed) Created(ctx context.Context, tx core.App, userID string) error {
	return f.tell(ctx, tx, webhook.UserCreated, userID, details{})
}

// Changed tells of an edit that has just been stored. What no other event
// stands for makes a user.updated.
func (f *Feed) Changed(ctx context.Context, tx core.App, before, after *user.User) (err error) {
	if !f.outbox.HasWebhooks() {
		return nil
	}
	was, is := accountOf(before, f.now()), accountOf(after, f.now())
	tell := func(happened bool, t webhook.Type, d details) {
		if happened {
			err = errors.Join(err, f.tell(ctx, tx, t, after.ID, d))
		}
	}
	activated := is.Status == user.Active && was.Status != user.Active
	deleted := after.IsDeleted() && !before.IsDeleted()

	tell(before.IsDeleted() && !after.IsDeleted(), webhook.UserRestored, details{})
	tell(activated, webhook.UserActivated, details{})
	tell(is.IsBanned && (!was.IsBanned || is.BannedUntil != was.BannedUntil), webhook.UserBanned, details{})
	// A ban that has lapsed and is then edited may not have been told of yet, and now never would be.
	edited := !after.IsBanned || !after.BannedUntil.Equal(before.BannedUntil)
	tell(before.IsBanned && edited && !is.IsBanned, webhook.UserUnbanned, details{})

	was.IsBanned, was.BannedUntil, was.DeletedAt, was.Updated = is.IsBanned, is.BannedUntil, is.DeletedAt, is.Updated
	if activated { // by the proof that comes with it
		was.Status, was.PhoneVerifiedAt, was.EmailVerifiedAt = is.Status, is.PhoneVerifiedAt, is.EmailVerifiedAt
	}
	changed := differences(was, is)
	if after.PasswordHash != before.PasswordHash {
		changed = append(changed, core.FieldNamePassword)
	}
	tell(len(changed) > 0, webhook.UserUpdated, details{Changed: changed})
	tell(deleted, webhook.UserDeleted, details{})
	return err
}

// Purged tells of an account whose row has just gone, and erases what the outbox has of it.
func (f *Feed) Purged(ctx context.Context, tx core.App, u *user.User) error {
	if u.Status == user.Pending && !u.WasActive && !f.outbox.HasWebhooks() { // every repeated sign-up comes this way
		return nil
	}
	if err := f.outbox.Forget(tx, u.ID); err != nil || !f.outbox.WantsWebhook(webhook.UserPurged) {
		return err
	}
	return enqueue(ctx, f, tx, webhook.UserPurged, u.ID, idsOf(u), details{})
}
