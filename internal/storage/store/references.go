package store

import (
	"fmt"
	"iter"
	"slices"

	"github.com/pocketbase/pocketbase/core"
)

// relation is a field that points at some collection.
type relation struct {
	from *core.Collection
	*core.RelationField
}

func (r relation) String() string { return r.from.Name + "." + r.Name }

// pointing is the SQL, from FROM on, for the records r that point at an id.
// With alone, it leaves out those that point at another as well.
func (r relation) pointing(alone bool) string {
	if !r.IsMultiple() {
		return fmt.Sprintf("FROM `%s` AS r WHERE r.`%s` = ?", r.from.Name, r.Name)
	}
	ids := fmt.Sprintf("iif(json_valid(r.`%s`), r.`%[1]s`, '[]')", r.Name)
	query := fmt.Sprintf("FROM `%s` AS r, json_each(%s) AS e WHERE e.value = ?", r.from.Name, ids)
	if alone {
		query += " AND json_array_length(" + ids + ") = 1"
	}
	return query
}

func relationsTo(app core.App, collection string) (iter.Seq[relation], error) {
	target, err := app.FindCachedCollectionByNameOrId(collection)
	if err != nil {
		return nil, err
	}
	references, err := app.FindCachedCollectionReferences(target)
	return func(yield func(relation) bool) {
		for from, fields := range references {
			for _, field := range fields {
				if field, ok := field.(*core.RelationField); ok && !from.IsView() && !yield(relation{from, field}) {
					return
				}
			}
		}
	}, err
}

// PointedAt reports whether any record has a relation to the given one. The
// fields to ignore are named as "collection.field".
func PointedAt(app core.App, collection, id string, ignore ...string) (bool, error) {
	relations, err := relationsTo(app, collection)
	if err != nil {
		return false, err
	}
	for r := range relations {
		if slices.Contains(ignore, r.String()) {
			continue
		}
		if found, err := First(app, Column[bool], "SELECT TRUE "+r.pointing(false)+" LIMIT 1", id); found || err != nil {
			return found, err
		}
	}
	return false, nil
}

// RequiredBy names, as "collection.field", a required relation that stands in the
// way of deleting a record, or one that would go with it. It is empty if there is none.
func RequiredBy(app core.App, collection, id string) (string, error) {
	type record struct{ collection, id string }
	doomed := []record{{collection, id}}
	seen := map[record]bool{doomed[0]: true}

	for i := 0; i < len(doomed); i++ {
		relations, err := relationsTo(app, doomed[i].collection)
		if err != nil {
			return "", err
		}
		for r := range relations {
			if !r.Required && !r.CascadeDelete {
				continue
			}
			ids, err := All(app, Column[string], "SELECT r.id "+r.pointing(true), doomed[i].id)
			if err != nil {
				return "", err
			}
			for _, id := range ids {
				next := record{r.from.Name, id}
				if !r.CascadeDelete && next != doomed[0] {
					return r.String(), nil
				}
				if !seen[next] {
					seen[next], doomed = true, append(doomed, next)
				}
			}
		}
	}
	return "", nil
}
