package services

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// check answers a proxy's forward authentication.
func check(r *api.Request) error {
	id, err := r.Sessions.Authenticate(r.Bearer())
	if err != nil {
		return err
	}
	if query := r.Event.Request.URL.RawQuery; query != "" && !admits(query, id.User.Role) {
		return fault.Forbidden
	}
	header := r.Event.Response.Header()
	header["X-User-Id"] = []string{id.User.ID}
	header["X-User-Number"] = []string{strconv.FormatInt(id.User.Number, 10)}
	header["X-User-Role"] = []string{string(id.User.Role)}
	return r.Event.NoContent(http.StatusOK)
}

// admits reports whether a role is in each role= list. Some proxies add the
// client's own query to theirs, which so can narrow the check and never widen it.
func admits(query string, role user.Role) bool {
	values, err := url.ParseQuery(strings.ReplaceAll(query, ";", "%3B"))
	return err == nil && !slices.ContainsFunc(values["role"], func(list string) bool {
		return !slices.Contains(strings.Split(strings.ToLower(list), ","), string(role))
	})
}
