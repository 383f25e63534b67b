package migrations

import (
	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		c := core.NewBaseCollection("countries")
		useUUIDs(c)
		c.Fields.Add(
			&core.TextField{Name: "name_en", Required: true, Presentable: true},
			&core.TextField{Name: "name_ar", Required: true},
			&core.TextField{Name: "code", Required: true, Pattern: `^[A-Z]{2}$`, Help: "The ISO 3166 code."},
			&core.TextField{
				Name: "phone_code", Required: true, Pattern: `^\d{1,3}$`,
				Help: "The dial code. Deleting a country only hides it from the list: MIFTAH_SMS_ROUTES decides who gets an SMS.",
			},
		)
		c.AddIndex("idx_countries_code", true, "`code`", "")
		if err := app.Save(c); err != nil {
			return err
		}

		for _, country := range phone.Countries() {
			_, err := app.DB().Insert(c.Name, dbx.Params{
				"id": country.ID, "name_en": country.NameEN, "name_ar": country.NameAR,
				"code": country.ISO, "phone_code": country.DialCode,
			}).Execute()
			if err != nil {
				return err
			}
		}
		return nil
	}, nil)
}
