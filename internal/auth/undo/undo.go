// Package undo keeps a copy of how an account was reached before a session that
// was not fresh changed that, so that its owner can take it back from a thief.
package undo

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// life is also in the texts of the notices.
const life = 7 * 24 * time.Hour

// keyOf is the same for every spelling of an identifier, so that a thief cannot hide the copy behind another.
func keyOf(id user.Identifier) string {
	if id.Field == user.FieldEmail {
		return email.Key(id.Value)
	}
	return id.Value
}

// Keep copies an account, with the identifiers through which a reset reaches it.
// A copy that stands is not replaced, and lasts as long as a new one would.
func Keep(tx core.App, u *user.User, through []user.Identifier, now time.Time) error {
	if err := store.Exec(tx, "DELETE FROM _undo WHERE user = ? AND expires_at <= ?", u.ID, store.Time(now)); err != nil {
		return err
	}
	until := store.Time(now.Add(life))
	if n, err := store.Affected(tx, "UPDATE _undo SET expires_at = ? WHERE user = ?", until, u.ID); err != nil || n > 0 || len(through) == 0 {
		return err
	}
	phoneAt := u.PhoneProvenAt
	if u.PhoneVouched() { // the copy would make it a proof
		phoneAt = time.Time{}
	}
	keys := map[user.Field]string{}
	for _, id := range through {
		keys[id.Field] = keyOf(id)
	}
	return store.Exec(tx,
		"INSERT INTO _undo (user, phone, phone_at, phone_key, email, email_at, email_key, username, password, expires_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
		u.ID, u.Phone, store.Time(phoneAt), keys[user.FieldPhone], u.Email, store.Time(u.EmailProvenAt), keys[user.FieldEmail],
		u.Username, u.PasswordHash, until)
}

// Of gives an account's copy, as a User with its id, identifiers and password alone, or nil.
func Of(app core.App, userID string, now time.Time) (*user.User, error) {
	copies, err := selectCopies(app, "user = ?", userID, now)
	if len(copies) == 0 {
		return nil, err
	}
	return copies[0], err
}

// Through lists the copies that a reset through a phone or an email reaches.
func Through(app core.App, id user.Identifier, now time.Time) ([]*user.User, error) {
	if id.Field == user.FieldUsername || id.Value == "" {
		return nil, nil
	}
	return selectCopies(app, string(id.Field)+"_key = ?", keyOf(id), now)
}

func selectCopies(app core.App, where, arg string, now time.Time) ([]*user.User, error) {
	return store.All(app, func(row store.Row) (*user.User, error) {
		u := &user.User{}
		return u, row.Scan(&u.ID, &u.Phone, (*store.Time)(&u.PhoneProvenAt), &u.Email, (*store.Time)(&u.EmailProvenAt), &u.Username, &u.PasswordHash)
	}, "SELECT user, phone, phone_at, email, email_at, username, password FROM _undo WHERE "+where+" AND +expires_at > ?", arg, store.Time(now))
}

// Drop deletes an account's copy.
func Drop(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _undo WHERE user = ?", userID)
}

// DropClaimed deletes a copy in which nothing is proven, as when a guest's proof has taken the account from its maker.
func DropClaimed(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _undo WHERE user = ? AND phone_at = '' AND email_at = ''", userID)
}

// PasswordShown deletes an account's copy if the password that someone has just
// given is the one from before it: the owner is there.
func PasswordShown(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _undo WHERE user = ?1 AND password = (SELECT password FROM users WHERE id = ?1)", userID)
}

// FollowPassword keeps PasswordShown right when someone who knows the password has its hash replaced.
func FollowPassword(tx core.App, userID, from, to string) error {
	return store.Exec(tx, "UPDATE _undo SET password = ? WHERE user = ? AND password = ?", to, userID, from)
}

// Proven notes that an account has since proven what its copy only claimed.
func Proven(tx core.App, userID string, id user.Identifier, at time.Time) error {
	field := string(id.Field)
	return store.Exec(tx, "UPDATE _undo SET "+field+"_at = ? WHERE user = ? AND "+field+"_key = ? AND "+field+"_at = ''", store.Time(at), userID, keyOf(id))
}

// Forget takes a phone or an email out of an account's copy, which goes if no reset reaches it any more.
func Forget(tx core.App, userID string, id user.Identifier) error {
	field := string(id.Field)
	err := store.Exec(tx, "UPDATE _undo SET "+field+" = '', "+field+"_at = '', "+field+"_key = '' WHERE user = ? AND "+field+"_key = ?", userID, keyOf(id))
	if err != nil {
		return err
	}
	return store.Exec(tx, "DELETE FROM _undo WHERE user = ? AND phone_key = '' AND email_key = ''", userID)
}

// Sweep deletes the copies that have run out.
func Sweep(app core.App, now time.Time) error {
	return store.Sweep(app, "_undo", "user", "expires_at <= ?", store.Time(now))
}
