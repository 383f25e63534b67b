package user

import (
	"fmt"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// RestoreIndexes builds those of the collection's indexes that its table lacks.
// A large import sets some aside, and may be killed before it puts them back.
func RestoreIndexes(app core.App) error {
	users, err := app.FindCollectionByNameOrId(Collection)
	if err != nil {
		return err
	}
	present, err := app.TableIndexes(Collection)
	if err != nil {
		return err
	}
	for _, definition := range users.Indexes {
		index := dbutils.ParseIndex(definition)
		if _, ok := present[index.IndexName]; ok {
			continue
		}
		time.Sleep(store.WritersTurn)
		index.Optional, index.TableName = true, Collection
		if err := store.Exec(app, index.Build()); err != nil {
			return fmt.Errorf("building the index %s: %w", index.IndexName, err)
		}
	}
	return nil
}
