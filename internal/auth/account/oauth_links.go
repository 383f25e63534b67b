package account

import (
	"cmp"
	"context"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/idtoken"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// linkedAccount gives the account that a provider's subject is linked to, or nil.
func linkedAccount(tx core.App, provider, subject string) (*user.User, error) {
	users, err := tx.FindCachedCollectionByNameOrId(user.Collection)
	if err != nil {
		return nil, err
	}
	id, err := store.First(tx, store.Column[string],
		"SELECT recordRef FROM _externalAuths WHERE collectionRef = ? AND provider = ? AND providerId = ?",
		users.Id, provider, subject)
	if err != nil || id == "" {
		return nil, err
	}
	return user.ByID(tx, id)
}

func (s *Service) link(ctx context.Context, tx core.App, u *user.User, provider, subject string) error {
	if other, err := linkedAccount(tx, provider, subject); other != nil || err != nil { // while a second step was due
		return cmp.Or(err, error(fault.Broke("provider", fault.RuleTaken)))
	}
	record, err := tx.FindRecordById(user.Collection, u.ID)
	if err != nil {
		return err
	}
	links, err := tx.FindAllExternalAuthsByRecord(record)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(links, func(l *core.ExternalAuth) bool { return l.Provider() == provider }) {
		return fault.Broke("provider", fault.RuleTaken)
	}

	l := core.NewExternalAuth(tx)
	l.SetCollectionRef(record.Collection().Id)
	l.SetRecordRef(u.ID)
	l.SetProvider(provider)
	l.SetProviderId(subject)
	save := tx.Save
	if provider == idtoken.Telegram { // which PocketBase's own list lacks
		save = tx.SaveNoValidate
	}
	if err := save(l); err != nil {
		return err
	}
	return s.tell(ctx, tx, u, compose.KindLinkAdded)
}

// Unlink runs the removal of a link by PocketBase's own route, and tells its account.
func (s *Service) Unlink(ctx context.Context, app core.App, userID string, remove func(tx core.App) error) error {
	return store.Tx(app, func(tx core.App) error {
		u, err := user.ByID(tx, userID)
		if err = cmp.Or(err, remove(tx)); err != nil || u == nil {
			return err
		}
		return s.tell(ctx, tx, u, compose.KindLinkRemoved)
	})
}

// KeepLinks is a handler for the writing of a users record. PocketBase deletes
// an account's links when its email becomes proven, which would lock out an
// owner who has no other way in. Where they must go, wipe has taken them already.
func KeepLinks(e *core.RecordEvent) error {
	if e.Record.Original().Verified() || !e.Record.Verified() {
		return e.Next()
	}
	return store.InEventTx(e, func(tx core.App) error {
		links, err := tx.FindAllExternalAuthsByRecord(e.Record)
		if err != nil {
			return err
		}
		if err := e.Next(); err != nil {
			return err
		}
		for _, l := range links {
			kept, err := store.First(tx, store.Column[bool], "SELECT TRUE FROM _externalAuths WHERE id = ?", l.Id)
			if err == nil && !kept {
				l.MarkAsNew()
				err = tx.SaveNoValidate(l)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}
