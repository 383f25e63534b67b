package migrations

import (
	"errors"

	"github.com/pocketbase/pocketbase/core"
)

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		return errors.Join(
			app.Save(newProfileCollection("customers", "full_name")),
			app.Save(newProfileCollection("providers", "business_name")),
		)
	}, nil)
}

func newProfileCollection(name, nameField string) *core.Collection {
	c := core.NewBaseCollection(name)
	c.Fields.Add(
		&core.RelationField{Name: "user", CollectionId: usersCollectionID, Required: true, CascadeDelete: true, MaxSelect: 1},
		&core.TextField{Name: nameField, Max: 255, Presentable: true},
		&core.TextField{Name: "phone_number", Max: 64, Help: "A contact. Nobody signs in with it."},
		&core.AutodateField{Name: "created", OnCreate: true},
		&core.AutodateField{Name: "updated", OnCreate: true, OnUpdate: true},
	)
	c.AddIndex("idx_"+name+"_user", true, "`user`", "")
	return c
}
