// Package country reads the list of countries that apps offer beside a phone field.
package country

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// List gives the countries collection, which operators may rename or thin out: Syria, then by ISO code.
func List(app core.App) ([]phone.Country, error) {
	return store.All(app, func(row store.Row) (c phone.Country, err error) {
		err = row.Scan(&c.ID, &c.ISO, &c.DialCode, &c.NameEN, &c.NameAR)
		return c, err
	}, "SELECT id, code, phone_code, name_en, name_ar FROM countries ORDER BY code != 'SY', code")
}
