package otp

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

func selectCode(app core.App, tail string, args ...any) (*Code, error) {
	return store.First(app, func(row store.Row) (*Code, error) {
		c := &Code{}
		return c, row.Scan(&c.ID, &c.To, (*string)(&c.Purpose), &c.Scope, &c.UserID, &c.hash, &c.sealed, &c.idle, &c.guesses,
			(*store.Time)(&c.createdAt), (*store.Time)(&c.expiresAt))
	}, "SELECT id, destination, purpose, scope, user, hash, sealed, idle, guesses, created, expires_at FROM _codes "+tail, args...)
}

// put stores a code as the newest row, in place of the one under its key.
func put(tx core.App, c *Code) error {
	return store.Exec(tx, `INSERT OR REPLACE INTO _codes (id, destination, purpose, scope, user, hash, sealed, idle, guesses, created, expires_at)
		VALUES (?, ?, ?, ?, ?, coalesce(?, x''), ?, ?, ?, ?, ?)`,
		c.ID, c.To, c.Purpose, c.Scope, c.UserID, c.hash, c.sealed, c.idle, c.guesses, store.Time(c.createdAt), store.Time(c.expiresAt))
}

func find(app core.App, key Key) (*Code, error) {
	return selectCode(app, "WHERE destination = ? AND purpose = ? AND scope = ?", key.To, key.Purpose, key.Scope)
}

// Alive reports whether a code is still worth delivering.
func Alive(app core.App, id string, now time.Time) (bool, error) {
	code, err := selectCode(app, "WHERE id = ?", id)
	return code.live(now), err
}

// LiveFor reports whether an account has a code that still works under a key.
func (s *Service) LiveFor(app core.App, key Key, userID string) (bool, error) {
	code, err := find(app, key)
	return code.live(s.Now()) && code.UserID == userID, err
}

// Again is the request that repeats the code under way for a destination: a
// reset's, or an activation's that has not expired. With neither, it is an Idle
// one. Decoys count, so the answer does not depend on who has an account.
func (s *Service) Again(app core.App, to, scope string) (Request, error) {
	code, err := selectCode(app, "WHERE destination = ? AND scope = ? AND purpose IN (?, ?) ORDER BY rowid DESC LIMIT 1",
		to, scope, Activation, Reset)
	if code == nil || code.Purpose == Activation && (code.idle || !s.Now().Before(code.expiresAt)) {
		return Request{Key: Key{To: to, Purpose: Activation, Scope: scope}, Idle: true}, err
	}
	return Request{Key: code.Key}, err
}

// LastAsked is when a code was last asked for a destination. The sweep forgets that after a day.
func LastAsked(app core.App, to string, purpose Purpose) (time.Time, error) {
	at, err := store.First(app, store.Column[store.Time],
		"SELECT created FROM _code_sends WHERE destination = ? AND purpose = ? ORDER BY created DESC LIMIT 1", countedAs(to), purpose)
	return time.Time(at), err
}

// Destination is where a signed-in caller's code went, or is empty.
func Destination(app core.App, userID string, purpose Purpose, scope string) (string, error) {
	return store.First(app, store.Column[string], "SELECT destination FROM _codes WHERE user = ? AND purpose = ? AND +scope = ?", userID, purpose, scope)
}

// Move hands a live code to the sign-up that replaces its account.
func Move(tx core.App, key Key, fromUser, toUser string) error {
	return store.Exec(tx, "UPDATE _codes SET user = ? WHERE destination = ? AND purpose = ? AND scope = ? AND user = ?",
		toUser, key.To, key.Purpose, key.Scope, fromUser)
}

// undoes is the condition for a reset code that would take an account back from a thief, who must not be able to cancel it.
const undoes = "(purpose = '" + string(Reset) + "' AND EXISTS (SELECT 1 FROM _undo WHERE _undo.user = _codes.user AND destination IN (phone, email)))"

// KillAll deletes an account's codes, but for one that would undo a change.
func KillAll(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _codes WHERE user = ? AND NOT "+undoes, userID)
}
