package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// place is a field of a collection, or without a field the collection itself.
type place struct{ collectionID, field string }

// renames gives places their new names.
type renames map[place]string

func (r renames) of(c *core.Collection, field string) string {
	return cmp.Or(r[place{c.Id, field}], field, c.Name)
}

// apply renames, and makes indexes, views and rules follow. PocketBase would
// leave those as they are. SQLite rewrites its own SQL, which is then read back.
func (r renames) apply(tx core.App) error {
	if len(r) == 0 {
		return nil
	}
	old, err := tx.FindAllCollections()
	if err != nil {
		return err
	}
	views := slices.DeleteFunc(slices.Clone(old), func(c *core.Collection) bool { return !c.IsView() })
	for _, view := range views { // without PocketBase's wrapping, so that the query can be read back
		query := strings.Trim(view.ViewQuery, "; \t\r\n")
		_, err := tx.DB().NewQuery(fmt.Sprintf("DROP VIEW IF EXISTS `%s`; %s%s", view.Name, viewStart(r.of(view, "")), query)).Execute()
		if err != nil {
			return fmt.Errorf("the view %s: %w", view.Name, err)
		}
	}
	for _, c := range old {
		if err := r.alter(tx, c); err != nil {
			return fmt.Errorf("renaming in the collection %s: %w", c.Name, err)
		}
	}
	for _, view := range views { // a column that has no alias goes by its field's new name
		columns, err := store.All(tx, store.Column[string], "SELECT name FROM pragma_table_info(?)", r.of(view, ""))
		if err != nil {
			return fmt.Errorf("the view %s: %w", view.Name, err)
		}
		for _, name := range view.Fields.FieldNames() {
			if !slices.Contains(columns, name) && slices.Contains(columns, ownPrefix+name) {
				r[place{view.Id, name}] = ownPrefix + name
			}
		}
	}

	present, err := objects(tx)
	if err != nil {
		return err
	}
	for _, c := range old {
		if err := r.redescribe(tx, c, old, present); err != nil {
			return err
		}
	}
	for _, view := range views {
		c, err := tx.FindCollectionByNameOrId(view.Id)
		if err == nil {
			err = tx.SaveNoValidate(c)
		}
		if err != nil {
			return fmt.Errorf("the view %s: %w", view.Name, err)
		}
	}
	return nil
}

func viewStart(name string) string { return "CREATE VIEW `" + name + "` AS " }

func (r renames) alter(tx core.App, c *core.Collection) error {
	var sql strings.Builder
	for _, name := range c.Fields.FieldNames() {
		if to := r.of(c, name); to != name {
			fmt.Fprintf(&sql, "ALTER TABLE `%s` RENAME COLUMN `%s` TO %s;", c.Name, name, to)
		}
	}
	if to := r.of(c, ""); to != c.Name {
		fmt.Fprintf(&sql, "ALTER TABLE `%s` RENAME TO `%s`;", c.Name, to)
	}
	if sql.Len() == 0 || c.IsView() {
		return nil
	}
	return store.Exec(tx, sql.String())
}

// redescribe brings the description of one of the old collections up to date.
func (r renames) redescribe(tx core.App, was *core.Collection, old []*core.Collection, present []Object) error {
	c, err := tx.FindCollectionByNameOrId(was.Id)
	if err != nil {
		return err
	}
	c.Name = r.of(was, "")
	for _, field := range c.Fields {
		field.SetName(r.of(was, field.GetName()))
	}
	for i, index := range c.Indexes {
		if o, found := find(present, Object{Name: indexName(index)}); found {
			c.Indexes[i] = o.SQL
		}
	}
	if o, found := find(present, Object{Name: c.Name}); found && c.IsView() {
		c.ViewQuery = strings.TrimPrefix(o.SQL, viewStart(c.Name))
	}

	mapped := &c.OAuth2.MappedFields
	names := []*string{&mapped.Id, &mapped.Name, &mapped.Username, &mapped.AvatarURL}
	for i := range c.PasswordAuth.IdentityFields {
		names = append(names, &c.PasswordAuth.IdentityFields[i])
	}
	for _, name := range names {
		if *name != "" {
			*name = r.of(was, *name)
		}
	}
	for _, rule := range rulesOf(c) {
		if *rule, err = r.rule(*rule, was, old); err != nil {
			return fmt.Errorf("a rule of %s: %w", was.Name, err)
		}
	}
	return describe(tx, c)
}
