package store

import (
	"fmt"
	"slices"

	"github.com/pocketbase/pocketbase/core"
)

// PointedAt reports whether any record has a relation to the given one. The
// fields to ignore are named as "collection.field".
func PointedAt(app core.App, collection, id string, ignore ...string) (bool, error) {
	target, err := app.FindCachedCollectionByNameOrId(collection)
	if err != nil {
		return false, err
	}
	references, err := app.FindCachedCollectionReferences(target)
	if err != nil {
		return false, err
	}
	for from, fields := range references {
		for _, field := range fields {
			if from.IsView() || slices.Contains(ignore, from.Name+"."+field.GetName()) {
				continue
			}
			query := "SELECT TRUE FROM `%s` AS r WHERE r.`%s` = ? LIMIT 1"
			if relation, ok := field.(*core.RelationField); ok && relation.IsMultiple() {
				query = "SELECT TRUE FROM `%s` AS r, json_each(iif(json_valid(r.`%[2]s`), r.`%[2]s`, '[]')) AS e WHERE e.value = ? LIMIT 1"
			}
			if found, err := First(app, Column[bool], fmt.Sprintf(query, from.Name, field.GetName()), id); found || err != nil {
				return found, err
			}
		}
	}
	return false, nil
}
