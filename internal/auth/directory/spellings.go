package directory

import (
	"strings"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/text/email"
)

// InAnySpelling gives a condition on the users table, for a query that
// PocketBase builds: the accounts whose name or email List finds for a search.
func InAnySpelling(app core.App, search string) (string, dbx.Params, error) {
	terms, params := []string{"FALSE"}, dbx.Params{}
	if match := matchOf(search, nil); match != "" {
		terms = append(terms, "users.number IN (SELECT rowid FROM _names WHERE _names MATCH {:spelledName})")
		params["spelledName"] = match
	}
	if key := email.Key(search); key != "" {
		terms = append(terms, "instr(users.email, {:spelledEmail}) = 1", "instr(users._email_key, {:spelledEmail}) = 1")
		params["spelledEmail"] = key
	}
	return "(" + strings.Join(terms, " OR ") + ")", params, catchUp(app)
}
