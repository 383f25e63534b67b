package keys

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Ring is the ES256 keys that sign JWTs: the current one, the next, which is
// published early so that services know it when its turn comes, and retired ones.
// It holds nothing in memory, so every process sees a rotation at once. No public
// key is stored, so whoever can only write to the database cannot add one.
type Ring struct {
	Sealing Key
	Now     func() time.Time
}

// Signer is one of a ring's keys.
type Signer struct {
	ID  string
	Key *ecdsa.PrivateKey
}

// All lists the keys whose tokens count, the current one first. It leaves out
// those that were sealed under another root secret.
func (r Ring) All(app core.App) ([]*Signer, error) { return r.where(app, "TRUE") }

// Find gives the key with an id, or nil.
func (r Ring) Find(app core.App, id string) (*Signer, error) {
	return first(r.where(app, "id = ?", id))
}

// Current gives the key that signs, or nil.
func (r Ring) Current(app core.App) (*Signer, error) { return first(r.where(app, "state = 'current'")) }

func first(found []*Signer, err error) (*Signer, error) {
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

func (r Ring) where(app core.App, condition string, args ...any) ([]*Signer, error) {
	all, err := store.All(app, r.scan,
		"SELECT id, sealed FROM _signing_keys WHERE "+condition+" AND (state != 'retired' OR expires_at > ?) ORDER BY state, expires_at DESC",
		append(args, store.Time(r.Now()))...)
	return slices.DeleteFunc(all, func(s *Signer) bool { return s.Key == nil }), err
}

func (r Ring) scan(row store.Row) (*Signer, error) {
	var (
		s      Signer
		sealed []byte
	)
	err := row.Scan(&s.ID, &sealed)
	if raw, shut := r.Sealing.Open(sealed, ownerOf(s.ID)); err == nil && shut == nil {
		s.Key, err = ecdsa.ParseRawPrivateKey(elliptic.P256(), raw)
	}
	return &s, err
}

func ownerOf(id string) string { return "signing key " + id }

// InUse reports whether there is a current key, under whichever root secret.
func (Ring) InUse(app core.App) (bool, error) {
	return store.First(app, store.Column[bool], "SELECT EXISTS (SELECT 1 FROM _signing_keys WHERE state = 'current')")
}

// TakesHS256 reports whether the ring has yet to replace the shared secret, or that secret's tokens may still live.
func (r Ring) TakesHS256(app core.App) (bool, error) {
	return store.First(app, store.Column[bool], `SELECT NOT EXISTS (SELECT 1 FROM _signing_keys WHERE state = 'current')
		OR EXISTS (SELECT 1 FROM _signing_keys WHERE id = 'HS256' AND expires_at > ?)`, store.Time(r.Now()))
}

// KeepHS256 lets the shared secret's tokens count until a time.
func (Ring) KeepHS256(tx core.App, until time.Time) error {
	return store.Exec(tx, "REPLACE INTO _signing_keys (id, state, sealed, expires_at) VALUES ('HS256', 'retired', '', ?)", store.Time(until))
}

// Rotate makes the next key the current one, whose forerunner's tokens count until a time.
func (r Ring) Rotate(tx core.App, until time.Time) error {
	next, err := first(r.where(tx, "state = 'next'"))
	if err != nil {
		return err
	}
	if err := r.Retire(tx, until); err != nil {
		return err
	}
	return errors.Join(r.add(tx, "current", next), r.add(tx, "next", nil))
}

// Retire leaves the ring with no key that signs. The current one's tokens count until a time.
func (r Ring) Retire(tx core.App, until time.Time) error {
	return errors.Join(
		store.Exec(tx, "DELETE FROM _signing_keys WHERE state = 'next' OR state = 'retired' AND expires_at <= ?", store.Time(r.Now())),
		store.Exec(tx, "UPDATE _signing_keys SET state = 'retired', expires_at = ? WHERE state = 'current'", store.Time(until)),
	)
}

// Clear drops every key, and ends the shared secret's tokens.
func (Ring) Clear(tx core.App) error { return store.Exec(tx, "DELETE FROM _signing_keys") }

// add stores a key, or a new one for nil.
func (r Ring) add(tx core.App, state string, s *Signer) (err error) {
	if s == nil {
		s = &Signer{ID: rand.Text()}
		if s.Key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
			return err
		}
	}
	raw, err := s.Key.Bytes()
	if err != nil {
		return err
	}
	return store.Exec(tx, "INSERT INTO _signing_keys (id, state, sealed) VALUES (?, ?, ?)", s.ID, state, r.Sealing.Seal(raw, ownerOf(s.ID)))
}
