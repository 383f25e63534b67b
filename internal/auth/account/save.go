package account

import (
	"context"
	"maps"
	"reflect"
	"time"

	validation "github.com/pocketbase/ozzo-validation/v4"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Keys for notes on a record. PocketBase never exports one with this prefix.
const (
	// fromCoreKey marks a save whose phone and proofs an operation has settled already.
	fromCoreKey = "@pbInternalMiftahCore"
	// savedKey holds the account as this copy of its record last saved it.
	savedKey = "@pbInternalMiftahSaved"
)

// create stores a new account through PocketBase, so that every hook sees it.
func (s *Service) create(ctx context.Context, tx core.App, u user.User) (*user.User, error) {
	users, err := tx.FindCachedCollectionByNameOrId(user.Collection)
	if err != nil {
		return nil, err
	}
	u.Created = s.Now().Truncate(time.Millisecond)
	u.Updated = u.Created
	return save(ctx, tx, core.NewRecord(users), &u)
}

// change applies an edit to an account and stores it.
func (s *Service) change(ctx context.Context, tx core.App, id string, edit func(u *user.User)) (*user.User, error) {
	record, err := tx.FindRecordById(user.Collection, id)
	if err != nil {
		return nil, err
	}
	u := user.FromRecord(record)
	edit(u)
	return save(ctx, tx, record, u)
}

func save(ctx context.Context, tx core.App, record *core.Record, u *user.User) (*user.User, error) {
	u.CopyTo(record)
	record.SetRaw(fromCoreKey, true)

	// A client that hangs up must not interrupt a write half way.
	if err := tx.SaveWithContext(context.WithoutCancel(ctx), record); err != nil {
		return nil, err
	}
	return user.ByID(tx, record.Id)
}

// validateChanges lets an operation's edit pass a field that it leaves alone,
// such as one that was made required after the account was stored.
func validateChanges(e *core.RecordEvent) error {
	err := e.Next()
	broken, ok := err.(validation.Errors) //nolint:errorlint // only PocketBase's own verdict, with nothing joined to it
	if !ok || e.Record.IsNew() || !e.Record.GetBool(fromCoreKey) {
		return err
	}
	stored := e.Record.Original()
	maps.DeleteFunc(broken, func(name string, _ error) bool {
		return stored.Collection().Fields.GetByName(name) != nil && reflect.DeepEqual(stored.GetRaw(name), e.Record.GetRaw(name))
	})
	return broken.Filter()
}

// asOwner runs an operation on the caller's own account, read afresh in the transaction.
func asOwner[T any](s *Service, id *session.Identity, fn func(tx core.App, u *user.User) (T, error)) (T, error) {
	return store.TxValue(s.App, func(tx core.App) (T, error) {
		u, err := s.Sessions.Confirm(tx, id)
		if err != nil {
			var zero T
			return zero, err
		}
		return fn(tx, u)
	})
}
