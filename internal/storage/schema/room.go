package schema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// ownPrefix goes before a developer's name that we need.
const ownPrefix = "own_"

// MakeRoom moves a developer's collections, fields and indexes off the names
// that want has and have has not, so that none is lost or gains our meaning.
// It gives the new name of each such "collection.field".
func MakeRoom(tx core.App, have, want *Schema) (map[string]string, error) {
	collections, err := tx.FindAllCollections()
	if err != nil {
		return nil, err
	}
	taken, err := objects(tx)
	if err != nil {
		return nil, err
	}
	added := slices.DeleteFunc(slices.Clone(want.Objects), func(o Object) bool {
		_, had := find(have.Objects, o)
		return had
	})

	r, moved := renames{}, map[string]string{}
	var notes []string
	for _, c := range collections {
		if _, needed := find(added, Object{Name: c.Name}); needed {
			r[place{c.Id, ""}] = freeName(c.Name, taken)
			notes = append(notes, fmt.Sprintf("Your collection %s is now %s", c.Name, r[place{c.Id, ""}]))
			continue
		}
		for _, field := range c.Fields {
			if name := field.GetName(); needs(have, want.Collection(c.Name), field) {
				var names []Object
				for _, other := range c.Fields {
					names = append(names, Object{Name: other.GetName()})
				}
				to := freeName(name, names)
				r[place{c.Id, name}], moved[c.Name+"."+name] = to, to
				notes = append(notes, fmt.Sprintf("Your field %s.%s is now %s", c.Name, name, to))
			}
		}
	}
	if err := checkAuthRules(collections, want); err != nil {
		return nil, err
	}
	if err := r.apply(tx); err != nil {
		return nil, err
	}
	for _, note := range notes {
		if err := Note(tx, note+", since Miftah needs the name. Rules and views have followed it; change your own code to match."); err != nil {
			return nil, err
		}
	}
	return moved, clearObjects(tx, added, have, taken)
}

// needs reports whether a migration to come takes the name of a field that is not ours.
func needs(have *Schema, want Collection, field core.Field) bool {
	i := slices.IndexFunc(want.Fields, func(f core.Field) bool { return strings.EqualFold(f.GetName(), field.GetName()) })
	if i < 0 || want.IsView {
		return false
	}
	stock := len(have.Migrations) == 0 // PocketBase's own fields serve as ours, if they are of our type
	return have.Collection(want.Name).Fields.GetByName(field.GetName()) == nil || stock && want.Fields[i].Type() != field.Type()
}

func freeName(name string, taken []Object) string {
	for {
		name = ownPrefix + name
		if _, found := find(taken, Object{Name: name}); !found {
			return name
		}
	}
}

// clearObjects renames the collections' indexes that have one of the added names, and
// drops those that an added one repeats. What SQL alone made is for its author to move.
func clearObjects(tx core.App, added []Object, have *Schema, taken []Object) error {
	collections, err := tx.FindAllCollections()
	if err != nil {
		return err
	}
	for _, c := range collections {
		coming := indexesOn(c.Name, added)
		for _, index := range slices.Clone(c.Indexes) {
			parsed := dbutils.ParseIndex(index)
			_, needed := find(added, Object{Name: parsed.IndexName})
			_, ours := find(have.Objects, Object{Name: parsed.IndexName})
			repeated := coming[definition(index)]
			if ours || !needed && !repeated {
				continue
			}
			c.RemoveIndex(parsed.IndexName)
			change := fmt.Sprintf("DROP INDEX IF EXISTS `%s`;", parsed.IndexName)
			if !repeated {
				parsed.IndexName = freeName(parsed.IndexName, taken)
				c.Indexes, change = append(c.Indexes, parsed.Build()), change+parsed.Build()
			}
			if err := store.Exec(tx, change); err != nil {
				return err
			}
			if err := describe(tx, c); err != nil {
				return err
			}
		}
	}

	present, err := objects(tx)
	for _, o := range added {
		if theirs, found := find(present, o); found {
			return fmt.Errorf("the name of your SQL %s %s is one that Miftah needs: give it another", theirs.Type, theirs.Name)
		}
	}
	return err
}
