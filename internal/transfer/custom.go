package transfer

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/schema"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// customField is one that a developer has added to users.
type customField struct {
	core.Field
	column field // its name in a file
}

// customFields are those that a cell can hold.
type customFields struct {
	app     core.App
	list    []customField
	leftOut []string     // files, relations and passwords
	scratch *core.Record // PocketBase checks a value only in a record
}

func findCustomFields(app core.App) (*customFields, error) {
	collection, err := app.FindCollectionByNameOrId(user.Collection)
	if err != nil {
		return nil, err
	}
	// Of the fields that the migrations make, an import sets only storedColumns: never two_step, say.
	migrated, err := schema.Load(app)
	if err != nil {
		return nil, err
	}
	ours := migrated.Collection(user.Collection).Fields
	taken, err := newVocabulary(userTerms(), nil)
	if err != nil {
		return nil, err
	}
	c := &customFields{app: app, scratch: core.NewRecord(collection)}
	for _, f := range collection.Fields {
		switch name := f.GetName(); {
		case ours.GetByName(name) != nil, f.GetHidden() && strings.HasPrefix(name, "_"):
		case slices.Contains([]string{core.FieldTypeFile, core.FieldTypeRelation, core.FieldTypePassword}, f.Type()):
			c.leftOut = append(c.leftOut, name)
		default:
			for taken.knows(table.Key(name)) {
				name = "custom_" + name
			}
			taken[table.Key(name)] = meaning{}
			c.list = append(c.list, customField{f, field(name)})
		}
	}
	return c, nil
}

func (c *customFields) terms() (terms []term) {
	for _, f := range c.list {
		terms = append(terms, named(f.column))
	}
	return terms
}

// keep drops the fields for which a table has no column.
func (c *customFields) keep(s *source) {
	c.list = slices.DeleteFunc(c.list, func(f customField) bool { return !s.has(f.column) })
}

func (c *customFields) stagedColumns() (names []string) {
	for i := range c.list {
		names = append(names, "custom"+strconv.Itoa(i))
	}
	return names
}

// sources and targets continue a list of columns, in the stage and in users.
func (c *customFields) sources() string {
	return strings.Join(append([]string{""}, c.stagedColumns()...), ", ")
}

func (c *customFields) targets() (list string) {
	for _, f := range c.list {
		list += ", `" + f.GetName() + "`"
	}
	return list
}

// values reads a row's cells, and holds those that are filled to their fields' own rules.
func (c *customFields) values(r *row) (values []any) {
	for _, f := range c.list {
		value, err := f.PrepareValue(c.scratch, f.read(r))
		c.scratch.SetRaw(f.GetName(), value)
		if r.ok(f.column, err) && r.cells[f.column] != "" {
			r.ok(f.column, f.ValidateValue(context.Background(), c.app, c.scratch))
		}
		if valuer, ok := f.Field.(core.DriverValuer); ok {
			value, err = valuer.DriverValue(c.scratch)
			r.ok(f.column, err)
		}
		values = append(values, value)
	}
	return values
}

// read is strict where PocketBase would take nonsense for a zero.
func (f customField) read(r *row) any {
	text := r.cells[f.column]
	switch f.Type() {
	case core.FieldTypeBool:
		return r.flag(f.column)
	case core.FieldTypeDate, core.FieldTypeAutodate:
		return stamp(r.time(f.column))
	case core.FieldTypeNumber:
		n, err := strconv.ParseFloat(r.word(f.column), 64)
		if err != nil && r.word(f.column) != "" {
			r.ok(f.column, fmt.Errorf("%s is not a number", quote(text)))
		}
		return n
	}
	if text == "" {
		return nil
	}
	return text
}
