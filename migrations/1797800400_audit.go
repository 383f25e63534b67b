package migrations

import "github.com/pocketbase/pocketbase/core"

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		c := core.NewBaseCollection("audit_events")
		c.Fields.Add(
			&core.AutodateField{Name: "created", OnCreate: true},
			&core.TextField{Name: "action", Presentable: true, Help: "What happened."},
			&core.RelationField{Name: "user", CollectionId: usersCollectionID, MaxSelect: 1, Help: "To whom. Empty if there is no such account any more."},
			&core.TextField{Name: "actor", Help: "Who did it: an account's id, or superuser: and an email."},
			&core.TextField{Name: "detail"},
			&core.TextField{Name: "api", Help: "The door: an API, pocketbase, dashboard, cli or cron."},
			&core.TextField{Name: "ip"},
			&core.TextField{Name: "request_id", Help: "The reply's X-Request-Id."},
		)
		c.AddIndex("idx_audit_created", false, "`created`", "")
		c.AddIndex("idx_audit_action", false, "`action`, `created`", "")
		c.AddIndex("idx_audit_user", false, "`user`", "")
		return app.Save(c)
	}, nil)
}
