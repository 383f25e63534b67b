package schema

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Damage is a part of ours that a database lacks.
type Damage struct {
	What   string // such as "the trigger sessions_deleted"
	repair func(tx core.App) error
}

// Repairable is false for what held data, since only a backup has that.
func (d Damage) Repairable() bool { return d.repair != nil }

// Check lists what is missing from a database, or altered.
func (s *Schema) Check(app core.App) ([]Damage, error) {
	present, err := objects(app)
	if err != nil {
		return nil, err
	}
	var damage []Damage
	for _, ours := range s.Collections {
		damage = append(damage, ours.check(app, present)...)
	}
	for _, o := range s.Objects {
		owner := s.Collection(o.Table)
		if found, ok := find(present, o); ok && (o.Type != "trigger" || found.SQL == o.SQL) {
			continue
		}
		if owner.Name == o.Name || slices.ContainsFunc(owner.Indexes, func(index string) bool { return indexName(index) == o.Name }) {
			continue // checked above
		}
		d := Damage{What: fmt.Sprintf("the %s %s", o.Type, o.Name)}
		if o.Type != "table" {
			d.repair = func(tx core.App) error {
				return store.Exec(tx, fmt.Sprintf("DROP %s IF EXISTS `%s`; %s", o.Type, o.Name, o.SQL))
			}
		}
		damage = append(damage, d)
	}
	return damage, nil
}

func (ours Collection) check(app core.App, present []Object) (damage []Damage) {
	c, err := app.FindCollectionByNameOrId(ours.Name)
	switch {
	case ours.IsView: // only people read them
		return nil
	case err != nil:
		d := Damage{What: "the collection " + ours.Name}
		if renamed, err := app.FindCollectionByNameOrId(ours.ID); err == nil {
			d.What += ", which was renamed to " + renamed.Name
			d.repair = func(tx core.App) error { return renames{{renamed.Id, ""}: ours.Name}.apply(tx) }
		}
		return []Damage{d}
	}
	for _, field := range ours.Fields {
		if c.Fields.GetByName(field.GetName()) == nil {
			damage = append(damage, Damage{What: fmt.Sprintf("the field %s.%s", c.Name, field.GetName())})
		}
	}
	built := indexesOn(c.Name, present)
	for _, index := range ours.Indexes {
		if !built[definition(index)] {
			damage = append(damage, Damage{"the index " + indexName(index), func(tx core.App) error { return putBack(tx, c.Id, index) }})
		}
	}
	return damage
}

func putBack(tx core.App, collection, index string) error {
	c, err := tx.FindCollectionByNameOrId(collection)
	if err != nil {
		return err
	}
	if err := store.Exec(tx, fmt.Sprintf("DROP INDEX IF EXISTS `%s`; %s", indexName(index), dbutils.ParseIndex(index).Build())); err != nil {
		return err
	}
	c.RemoveIndex(indexName(index))
	c.Indexes = append(c.Indexes, index)
	return describe(tx, c)
}

// Restore repairs what it can, and says what that was. The error names the rest.
func (s *Schema) Restore(app core.App) (restored []string, err error) {
	damage, err := s.Check(app)
	for _, d := range damage {
		if !d.Repairable() {
			err = errors.Join(err, fmt.Errorf("%s is missing: restore a backup, or import the collections of a new data folder", d.What))
			continue
		}
		if !app.IsTransactional() {
			time.Sleep(store.WritersTurn)
		}
		if failure := app.RunInTransaction(d.repair); failure != nil {
			err = errors.Join(err, fmt.Errorf("restoring %s: %w", d.What, failure))
		} else {
			restored = append(restored, "Restored "+d.What+".")
		}
	}
	return restored, err
}
