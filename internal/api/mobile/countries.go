package mobile

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/country"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

type countryBody struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	NameAR    string `json:"name_ar"`
	NameEN    string `json:"name_en"`
	Code      string `json:"code"`
	PhoneCode string `json:"phone_code"`
}

func listCountries(r *api.Request) error {
	all, err := country.List(r.App)
	if err != nil {
		return err
	}
	list := make([]countryBody, len(all))
	for i, c := range all {
		list[i] = countryBody{ID: c.ID, Name: c.NameEN, NameAR: c.NameAR, NameEN: c.NameEN, Code: c.ISO, PhoneCode: c.DialCode}
		if r.Language == i18n.Arabic {
			list[i].Name = c.NameAR
		}
	}
	return Reply(r, "", list)
}
