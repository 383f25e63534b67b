// Package ticket keeps what one request leaves for a later one, such as a reply
// to repeat or a sign-in that waits for its second step. A ticket is found by a
// secret name, is stored encrypted, and soon expires.
package ticket

import (
	"encoding/json"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Book is the tickets of one kind, each holding a T.
type Book[T any] struct {
	Kind string
	Life time.Duration

	// Most is how many are kept; the oldest make room. Zero leaves only Life as a bound.
	Most int

	Keys *keys.Keys
	Now  func() time.Time
}

func (b Book[T]) id(name string) []byte { return b.Keys.Names.Digest(b.Kind, name) }

// Put stores a ticket, in place of any with its name. It dies with DropAll of its account, if it has one.
func (b Book[T]) Put(tx core.App, name, userID string, content T) error {
	id := b.id(name)
	sealed, err := b.seal(id, content)
	if err != nil {
		return err
	}
	seq, err := store.First(tx, store.Column[int64],
		`INSERT OR REPLACE INTO _tickets (id, kind, seq, user, sealed, expires_at)
		VALUES (?1, ?2, (SELECT coalesce(max(seq), 0) + 1 FROM _tickets WHERE kind = ?2), ?3, ?4, ?5) RETURNING seq`,
		id, b.Kind, userID, sealed, store.Time(b.Now().Add(b.Life)))
	if err != nil || b.Most == 0 || seq <= int64(b.Most) {
		return err
	}
	return store.Exec(tx, "DELETE FROM _tickets WHERE kind = ? AND seq <= ?", b.Kind, seq-int64(b.Most))
}

// Update changes what a ticket holds, and not its life.
func (b Book[T]) Update(tx core.App, name string, content T) error {
	id := b.id(name)
	sealed, err := b.seal(id, content)
	if err != nil {
		return err
	}
	return store.Exec(tx, "UPDATE _tickets SET sealed = ? WHERE id = ?", sealed, id)
}

func (b Book[T]) seal(id []byte, content T) ([]byte, error) {
	plain, err := json.Marshal(content)
	return b.Keys.Sealing.Seal(plain, string(id)), err
}

// Get reads a live ticket, or gives nil.
func (b Book[T]) Get(app core.App, name string) (*T, error) {
	id := b.id(name)
	sealed, err := store.First(app, store.Column[[]byte], "SELECT sealed FROM _tickets WHERE id = ? AND expires_at > ?", id, store.Time(b.Now()))
	if sealed == nil {
		return nil, err
	}
	plain, err := b.Keys.Sealing.Open(sealed, string(id))
	if err != nil {
		return nil, err
	}
	content := new(T)
	return content, json.Unmarshal(plain, content)
}

// Take is Get for a ticket that works once. It needs a transaction.
func (b Book[T]) Take(tx core.App, name string) (*T, error) {
	content, err := b.Get(tx, name)
	if content == nil || err != nil {
		return nil, err
	}
	return content, b.Drop(tx, name)
}

// Drop deletes a ticket.
func (b Book[T]) Drop(tx core.App, name string) error {
	return store.Exec(tx, "DELETE FROM _tickets WHERE id = ?", b.id(name))
}

// DropAll deletes an account's tickets of every kind.
func DropAll(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _tickets WHERE user = ? AND user != ''", userID)
}

// Sweep deletes the expired ones.
func Sweep(app core.App, now time.Time) error {
	return store.Sweep(app, "_tickets", "rowid", "expires_at <= ?", store.Time(now))
}
