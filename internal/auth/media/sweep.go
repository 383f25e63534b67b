package media

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// rewriteFor is how much of each hour may go to images that were stored with their metadata.
const rewriteFor = 10 * time.Minute

// Sweep removes the uploads that nothing uses, if a setting asks for that, and
// strips the images that no download has stripped yet.
func (l *Library) Sweep(ctx context.Context) error {
	return errors.Join(l.removeUnused(ctx), l.stripRemaining())
}

// removeUnused spares a deleted account's avatar, since the account may be restored.
func (l *Library) removeUnused(ctx context.Context) error {
	if l.ttl == 0 {
		return nil
	}
	unused, err := l.unusedSQL()
	if err != nil {
		return err
	}
	ids, err := store.All(l.app, store.Column[string], "SELECT id FROM media WHERE created <= ?"+unused, store.Time(l.now().Add(-l.ttl)))
	if err != nil {
		return err
	}
	return each(ids, func(id string) error {
		return store.Tx(l.app, func(tx core.App) error {
			if used, err := store.PointedAt(tx, collection, id); used || err != nil { // taken up meanwhile
				return err
			}
			record, err := tx.FindRecordById(collection, id)
			if err != nil {
				return err
			}
			return tx.DeleteWithContext(ctx, record)
		})
	})
}

// unusedSQL leaves out all that a relation points at. It reads each relation
// once, where asking image by image would read one without an index each time.
func (l *Library) unusedSQL() (string, error) {
	media, err := l.app.FindCachedCollectionByNameOrId(collection)
	if err != nil {
		return "", err
	}
	references, err := l.app.FindCachedCollectionReferences(media)
	var terms string
	for from, fields := range references {
		for _, field := range fields {
			if !from.IsView() {
				terms += fmt.Sprintf(" AND id NOT IN (SELECT e.value FROM `%s` AS r, json_each(iif(json_valid(r.`%[2]s`), r.`%[2]s`, json_array(r.`%[2]s`))) AS e"+
					" WHERE r.`%[2]s` > '' AND e.value IS NOT NULL)", from.Name, field.GetName())
			}
		}
	}
	return terms, err
}

func (l *Library) stripRemaining() error {
	ids, err := store.All(l.app, store.Column[string], "SELECT id FROM _unstripped WHERE id > ''")
	if err != nil {
		return err
	}
	stop := l.now().Add(rewriteFor)
	return each(ids, func(id string) error {
		if l.now().After(stop) {
			return nil
		}
		// A missing file stays listed, since it may yet come back from a backup.
		if err := l.stripStored(id); !errors.Is(err, filesystem.ErrNotFound) {
			return err
		}
		return nil
	})
}

// each gives the first failure, which does not hold up the other images.
func each(ids []string, do func(id string) error) (first error) {
	for _, id := range ids {
		if err := do(id); err != nil && first == nil {
			first = fmt.Errorf("image %s: %w", id, err)
		}
	}
	return first
}
