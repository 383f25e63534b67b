package mobile

import (
	"cmp"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
)

// customerDialect reports whether the app calls its clients customers. Such apps
// also say name for full_name, and have a gender. Others see neither key.
func customerDialect(r *api.Request) bool {
	header := r.Event.Request.Header
	return strings.EqualFold(cmp.Or(header.Get("user_type"), header.Get("User-Type")), "customer")
}

func readName(r *api.Request, v *api.Validator) string {
	key := "full_name"
	if customerDialect(r) && !v.Sent(key) {
		key = "name"
	}
	return v.Text(key).Max(api.MaxText).String()
}

func readGender(r *api.Request, v *api.Validator) string {
	if !customerDialect(r) {
		return ""
	}
	return v.Text("gender").Lower().In("male", "female").String()
}
