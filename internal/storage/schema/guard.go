package schema

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	validation "github.com/pocketbase/ozzo-validation/v4"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"
	"github.com/pocketbase/pocketbase/tools/router"
)

// Guard makes the dashboard and the import API refuse what would break our
// collections. Rules, options, and a developer's own fields and indexes stay free.
func (s *Schema) Guard(app core.App) {
	app.OnCollectionUpdateRequest().BindFunc(func(e *core.CollectionRequestEvent) error {
		before, err := e.App.FindCollectionByNameOrId(e.Collection.Id)
		if err == nil {
			if refusal := s.judge(before, e.Collection); refusal != nil {
				return refusal
			}
		}
		return e.Next()
	})
	app.OnCollectionDeleteRequest().BindFunc(func(e *core.CollectionRequestEvent) error {
		if refusal := s.judge(e.Collection, nil); refusal != nil {
			return refusal
		}
		return e.Next()
	})
	app.OnCollectionsImportRequest().BindFunc(func(e *core.CollectionsImportRequestEvent) error {
		for _, ours := range s.Collections {
			if before, err := e.App.FindCollectionByNameOrId(ours.Name); err == nil {
				if refusal := s.judge(before, imported(e, before)); refusal != nil {
					return refusal
				}
			}
		}
		return e.Next()
	})
}

// imported is a collection as PocketBase's import would leave it, or nil if it would go.
func imported(e *core.CollectionsImportRequestEvent, before *core.Collection) *core.Collection {
	after := before
	if e.DeleteMissing {
		after = nil
	}
	for _, data := range e.CollectionsData {
		id, _ := data["id"].(string)
		name, _ := data["name"].(string)
		c, err := e.App.FindCollectionByNameOrId(cmp.Or(id, name))
		if err != nil || c.Id != before.Id {
			continue
		}
		if e.DeleteMissing {
			c.Fields = nil
		}
		if encoded, err := json.Marshal(data); err != nil || json.Unmarshal(encoded, c) != nil {
			return before // PocketBase will refuse it, and say why
		}
		for _, field := range before.Fields {
			if c.Fields.GetById(field.GetId()) == nil && (field.GetSystem() || !e.DeleteMissing) {
				c.Fields = append(c.Fields, field)
			}
		}
		after = c
	}
	return after
}

// judge refuses a change of a collection to after, which is nil for a deletion.
// It looks only at what changes, so earlier damage does not block its own repair.
func (s *Schema) judge(before, after *core.Collection) *router.ApiError {
	refuse := func(input, format string, args ...any) *router.ApiError {
		message := "Miftah needs " + fmt.Sprintf(format, args...) + "."
		return router.NewBadRequestError(message, validation.Errors{input: validation.NewError("validation_unsupported", message)})
	}
	ours := s.Collection(before.Name)
	switch {
	case ours.Name == "":
		return nil
	case after == nil || after.Id != before.Id:
		return refuse("name", "the collection %s, so it cannot be deleted or replaced", ours.Name)
	case after.Name != before.Name:
		return refuse("name", "this collection to be named %s", ours.Name)
	case ours.IsView:
		return nil
	}

	for _, field := range ours.Fields {
		if old := before.Fields.GetByName(field.GetName()); old != nil {
			if need := unmet(field, after.Fields.GetById(old.GetId())); need != "" && unmet(field, old) == "" {
				return refuse("fields", "the field %s.%s to %s", ours.Name, field.GetName(), need)
			}
		}
	}
	had, has, needed := definitions(before.Indexes), definitions(after.Indexes), definitions(ours.Indexes)
	for _, index := range ours.Indexes {
		if d := definition(index); had[d] && !has[d] {
			return refuse("indexes", "the index %s as it is", indexName(index))
		}
	}
	for _, index := range after.Indexes {
		parsed := dbutils.ParseIndex(index)
		theirs := slices.ContainsFunc(parsed.Columns, func(c dbutils.IndexColumn) bool { return ours.Fields.GetByName(c.Name) == nil })
		if d := definition(index); parsed.Unique && parsed.Where == "" && !theirs && !had[d] && !needed[d] {
			return refuse("indexes", "to store rows in %s that the unique index %s would refuse", ours.Name, parsed.IndexName)
		}
	}
	return nil
}

// unmet says what a field of ours must do and, as changed, does not.
func unmet(ours, changed core.Field) string {
	if changed == nil || changed.GetName() != ours.GetName() || changed.Type() != ours.Type() {
		return "stay, with its name and type"
	}
	if many, ok := ours.(core.MultiValuer); ok && many.IsMultiple() != changed.(core.MultiValuer).IsMultiple() {
		return "hold as many values as it does"
	}
	switch ours := ours.(type) {
	case *core.RelationField:
		if c := changed.(*core.RelationField); c.CascadeDelete != ours.CascadeDelete || c.Required && !ours.Required {
			return "behave as it does when its record is deleted"
		}
	case *core.SelectField:
		for _, value := range ours.Values {
			if !slices.Contains(changed.(*core.SelectField).Values, value) {
				return "allow " + value
			}
		}
	case *core.TextField:
		c := changed.(*core.TextField)
		if ours.PrimaryKey && (c.Min != ours.Min || c.Max != ours.Max || c.Pattern != ours.Pattern || c.AutogeneratePattern != ours.AutogeneratePattern) {
			return "keep its form"
		}
	case *core.DateField:
		if changed.(*core.DateField).Required && !ours.Required {
			return "allow an empty value"
		}
	case *core.BoolField:
		if changed.(*core.BoolField).Required && !ours.Required {
			return "allow false"
		}
	}
	return ""
}
