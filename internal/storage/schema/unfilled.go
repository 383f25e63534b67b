package schema

import (
	"context"

	"github.com/pocketbase/pocketbase/core"
)

// Unfilled names a developer's fields in one of our collections that refuse to
// be left empty, as Miftah leaves them in a new record.
func (s *Schema) Unfilled(app core.App, collection string) (names []string) {
	c, err := app.FindCollectionByNameOrId(collection)
	if err != nil {
		return nil
	}
	blank := core.NewRecord(c)
	for _, field := range c.Fields {
		text, isText := field.(*core.TextField)
		if s.Collection(collection).Fields.GetByName(field.GetName()) != nil || isText && text.AutogeneratePattern != "" {
			continue
		}
		if field.ValidateValue(context.Background(), app, blank) != nil {
			names = append(names, field.GetName())
		}
	}
	return names
}
