// Package undo keeps a copy of how an account was reached before a session that
// was not fresh changed that, so that its owner can take it back from a thief.
package undo

import (
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// life is also in the texts of the notices.
const life = 7 * 24 * time.Hour

// Keep copies an account, unless a copy of it stands. Without anything proven, none could be used.
func Keep(tx core.App, u *user.User, now time.Time) error {
	if !u.AnyProven() {
		return nil
	}
	if err := store.Exec(tx, "DELETE FROM _undo WHERE user = ? AND expires_at <= ?", u.ID, store.Time(now)); err != nil {
		return err
	}
	return store.Exec(tx,
		"INSERT OR IGNORE INTO _undo (user, phone, phone_at, email, email_at, username, password, expires_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
		u.ID, u.Phone, store.Time(u.PhoneProvenAt), u.Email, store.Time(u.EmailProvenAt), u.Username, u.PasswordHash, store.Time(now.Add(life)))
}

// Of gives an account's copy, as a User with its id and identifiers alone, or nil.
func Of(app core.App, userID string, now time.Time) (*user.User, error) {
	copies, err := selectCopies(app, "user = ?", userID, now)
	if len(copies) == 0 {
		return nil, err
	}
	return copies[0], err
}

// Through lists the copies in which a phone or an email is proven.
func Through(app core.App, id user.Identifier, now time.Time) ([]*user.User, error) {
	if id.Field == user.FieldUsername {
		return nil, nil
	}
	return selectCopies(app, string(id.Field)+" = ? AND "+string(id.Field)+"_at != ''", id.Value, now)
}

func selectCopies(app core.App, where, arg string, now time.Time) ([]*user.User, error) {
	return store.All(app, func(row store.Row) (*user.User, error) {
		u := &user.User{}
		return u, row.Scan(&u.ID, &u.Phone, (*store.Time)(&u.PhoneProvenAt), &u.Email, (*store.Time)(&u.EmailProvenAt), &u.Username)
	}, "SELECT user, phone, phone_at, email, email_at, username FROM _undo WHERE "+where+" AND +expires_at > ?", arg, store.Time(now))
}

// Drop deletes an account's copy.
func Drop(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _undo WHERE user = ?", userID)
}

// PasswordShown deletes an account's copy if the password that someone has just
// given is the one from before it: the owner is there.
func PasswordShown(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _undo WHERE user = ?1 AND password = (SELECT password FROM users WHERE id = ?1)", userID)
}

// Rehashed keeps PasswordShown right when a password's hash is renewed.
func Rehashed(tx core.App, userID, from, to string) error {
	return store.Exec(tx, "UPDATE _undo SET password = ? WHERE user = ? AND password = ?", to, userID, from)
}

// Forget takes a phone or an email out of an account's copy, which goes if nothing proven is left.
func Forget(tx core.App, userID string, id user.Identifier) error {
	field := string(id.Field)
	return errors.Join(
		store.Exec(tx, "UPDATE _undo SET "+field+" = '', "+field+"_at = '' WHERE user = ? AND "+field+" = ?", userID, id.Value),
		store.Exec(tx, "DELETE FROM _undo WHERE user = ? AND phone_at = '' AND email_at = ''", userID),
	)
}

// Sweep deletes the copies that have run out.
func Sweep(app core.App, now time.Time) error {
	return store.Sweep(app, "_undo", "user", "expires_at <= ?", store.Time(now))
}
