package pbauth

import (
	"regexp"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

// searchTerm is the part for the phone field of what the dashboard's search box sends.
var searchTerm = regexp.MustCompile(`\|\|phone\?~["']([^"'\\]+)["']`)

// widenSearch lets a superuser find an account by its phone as people say it,
// 0944 567 890, which is no part of the stored +963944567890.
func widenSearch(e *core.RequestEvent) {
	if !e.HasSuperuserAuth() || actionOf(e) != "GET records" {
		return
	}
	query := e.Request.URL.Query()
	filter := query.Get("filter")
	found := searchTerm.FindStringSubmatchIndex(filter)
	if found == nil {
		return
	}
	if number, err := phone.Parse(filter[found[2]:found[3]], ""); err == nil {
		query.Set("filter", filter[:found[1]]+`||phone="`+number.E164+`"`+filter[found[1]:])
		e.Request.URL.RawQuery = query.Encode()
	}
}
