package keys

import (
	"database/sql"
	"encoding/hex"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"
	"github.com/pocketbase/pocketbase/tools/security"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// boundParam is the row of PocketBase's _params that marks a folder whose
// superusers' tokens need the root secret.
const boundParam = "miftah_superuser_keys"

// Superusers makes the tokens of superusers depend on the root secret.
// PocketBase signs them with secrets that it keeps in the database, and reads
// those from its cached copy of the collection. In that copy alone, they are
// replaced by keyed hashes of themselves.
type Superusers struct {
	app   core.App
	key   Key
	bound atomic.Bool
	ours  atomic.Pointer[core.Collection]
}

// GuardSuperusers binds the guard to an app that is about to bootstrap.
func GuardSuperusers(app core.App, key Key) *Superusers {
	s := &Superusers{app: app, key: key}
	afterReload := &hook.Handler[*core.ModelEvent]{Priority: math.MinInt32, Func: func(e *core.ModelEvent) error {
		defer s.refreshOrLog()
		return e.Next()
	}}
	afterFailure := &hook.Handler[*core.ModelErrorEvent]{Priority: math.MinInt32, Func: func(e *core.ModelErrorEvent) error {
		defer s.refreshOrLog()
		return e.Next()
	}}
	table := new(core.Collection).TableName()
	app.OnModelAfterCreateSuccess(table).Bind(afterReload)
	app.OnModelAfterUpdateSuccess(table).Bind(afterReload)
	app.OnModelAfterDeleteSuccess(table).Bind(afterReload)
	app.OnModelAfterCreateError(table).Bind(afterFailure)
	app.OnModelAfterUpdateError(table).Bind(afterFailure)
	app.OnModelAfterDeleteError(table).Bind(afterFailure)
	return s
}

func (s *Superusers) refreshOrLog() {
	if err := s.Refresh(); err != nil && !errors.Is(err, sql.ErrNoRows) { // a new folder has no such collection yet
		s.app.Logger().Error("The superusers' keys could not be read", "error", err.Error())
	}
}

// Start binds a folder that has no superuser yet, and so no token to keep working.
func (s *Superusers) Start() error {
	if err := s.Refresh(); err != nil || s.Bound() {
		return err
	}
	n, err := s.app.CountRecords(core.CollectionNameSuperusers, dbx.Not(dbx.HashExp{"email": core.DefaultInstallerEmail}))
	if err != nil || n > 0 {
		return err
	}
	return s.Bind()
}

// Bound reports whether the root secret is needed.
func (s *Superusers) Bound() bool { return s.bound.Load() }

// Bind makes the root secret needed from now on, which ends the tokens signed without it.
func (s *Superusers) Bind() error {
	if err := store.Exec(s.app, "INSERT OR IGNORE INTO _params (id, value) VALUES (?, 'true')", boundParam); err != nil {
		return err
	}
	return s.Refresh()
}

// Refresh notices a Bind by another process, and a copy that PocketBase has read again.
func (s *Superusers) Refresh() error {
	if !s.Bound() {
		bound, err := store.First(s.app, store.Column[bool], "SELECT TRUE FROM _params WHERE id = ?", boundParam)
		if !bound {
			return err
		}
		s.bound.Store(true)
	}
	if cached, err := s.app.FindCachedCollectionByNameOrId(core.CollectionNameSuperusers); err != nil || cached == s.ours.Load() {
		return err
	}

	s.app.Store().SetFunc(core.StoreKeyCachedCollections, func(old any) any {
		all, _ := old.([]*core.Collection)
		i := slices.IndexFunc(all, func(c *core.Collection) bool { return c.Name == core.CollectionNameSuperusers })
		if i < 0 || all[i] == s.ours.Load() {
			return old
		}
		c := *all[i]
		for _, token := range []*core.TokenConfig{&c.AuthToken, &c.FileToken, &c.PasswordResetToken, &c.EmailChangeToken, &c.VerificationToken} {
			token.Secret = hex.EncodeToString(s.key.Digest(token.Secret))
		}
		s.ours.Store(&c)
		return slices.Replace(slices.Clone(all), i, i+1, &c)
	})
	return nil
}

// Verify is PocketBase's check of one of its own tokens. It gives nil for a
// superuser's that was checked without the root secret, as could happen in the
// moment between PocketBase's reading of the collection and Refresh.
func (s *Superusers) Verify(token string, types ...string) *core.Record {
	for range 3 {
		if s.Refresh() != nil {
			break
		}
		ours := s.ours.Load()
		record, err := s.app.FindAuthRecordByToken(token, types...)
		switch {
		case err == nil && s.Vouches(record):
			return record
		case err != nil && s.Refresh() == nil && ours == s.ours.Load():
			return nil
		}
	}
	return nil
}

// Vouches reports whether a record that PocketBase found by a token was checked as it should be.
func (s *Superusers) Vouches(record *core.Record) bool {
	return !record.IsSuperuser() || !s.Bound() || record.Collection() == s.ours.Load()
}

// Forged reports whether a token calls itself a superuser's and is not.
func (s *Superusers) Forged(token string) bool {
	claims, _ := security.ParseUnverifiedJWT(token) // an expired one still has its claims
	named, _ := claims[core.TokenClaimCollectionId].(string)
	collection, err := s.app.FindCachedCollectionByNameOrId(named)
	return err == nil && collection.Name == core.CollectionNameSuperusers && s.Verify(token) == nil
}
