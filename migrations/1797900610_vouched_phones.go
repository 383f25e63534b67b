package migrations

import "github.com/pocketbase/pocketbase/core"

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		users, err := app.FindCollectionByNameOrId(usersCollectionID)
		if err != nil {
			return err
		}
		users.Fields.Add(&core.DateField{Name: "_vouched_at", Hidden: true, Help: "Equal to phone_verified_at while Telegram, and no SMS, speaks for the phone. Miftah sets it."})
		return app.Save(users)
	}, nil)
}
