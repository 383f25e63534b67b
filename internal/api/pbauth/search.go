package pbauth

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/search"

	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// searchTerm is the part for the phone field of what the dashboard's search box sends.
var searchTerm = regexp.MustCompile(`\|\|phone\?~("(?:[^"\\]|\\.)+"|'(?:[^'\\]|\\.)+')`)

const (
	// spelledField stands in a filter for the accounts that the directory finds.
	spelledField = "@spelled"

	boxSearchKey = "miftahSearch"
)

// boxSearch is a request from the search box.
type boxSearch struct {
	typed string
	query url.Values // with spelledField in its filter
}

// widenSearch lets a superuser find an account by its phone as people say it,
// 0944 567 890, which is no part of the stored +963944567890, and by its name
// or email in any spelling. No filter can ask the index of names, so for that
// PocketBase is given one that finds nothing at once, and listFound fills the page.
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
	before, quoted, after := filter[:found[1]], filter[found[2]:found[3]], filter[found[1]:]
	typed := quoted[1 : len(quoted)-1]
	if unescaped, err := strconv.Unquote(`"` + typed + `"`); err == nil {
		typed = unescaped
	}
	if number, err := phone.Parse(typed, ""); err == nil {
		before += `||phone="` + number.E164 + `"`
	}
	query.Set("filter", before+after)

	if strings.HasPrefix(filter, "id?~"+quoted+"||") { // a filter that someone wrote means what it says
		widened := e.Request.URL.Query()
		widened.Set("filter", before+"||"+spelledField+"=true"+after)
		e.Set(boxSearchKey, boxSearch{typed, widened})
		query.Set("filter", `id="-"`)
	}
	e.Request.URL.RawQuery = query.Encode()
}

// listFound runs the search that widenSearch has put aside.
func listFound(e *core.RecordsListRequestEvent) error {
	box, ok := e.Get(boxSearchKey).(boxSearch)
	if !ok {
		return e.Next()
	}
	info, err := e.RequestInfo()
	if err != nil {
		return err
	}
	fields := spelledResolver{FieldResolver: core.NewRecordFieldResolver(e.App, e.Collection, info, true)}
	if fields.spelled.Identifier, fields.spelled.Params, err = directory.InAnySpelling(e.App, box.typed); err != nil {
		return err
	}
	provider := search.NewProvider(fields).Query(e.App.RecordQuery(e.Collection)).CountCol("_rowid_")
	if e.Result, err = provider.ParseAndExec(box.query.Encode(), &e.Records); err != nil {
		return e.BadRequestError("", err)
	}
	return e.Next()
}

// spelledResolver knows spelledField beside the collection's own fields.
type spelledResolver struct {
	search.FieldResolver
	spelled search.ResolverResult
}

func (r spelledResolver) Resolve(field string) (*search.ResolverResult, error) {
	if field == spelledField {
		return &r.spelled, nil
	}
	return r.FieldResolver.Resolve(field)
}
