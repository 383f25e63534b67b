package directory

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Reading an account costs about twenty times as much as passing it in an index.
const (
	// few is how many accounts are cheaper to test one by one than to find by a search.
	few = 500

	// some is how many are cheaper to list beforehand, so that a walk reads no others.
	some = 15_000
)

// condition is SQL of ours with its arguments, which alone hold the caller's text.
type condition struct {
	sql  string
	args []any
}

func where(sql string, args ...any) condition { return condition{sql, args} }

// unindexed hides a condition from SQLite's choice of index, by a unary plus.
func (c condition) unindexed() condition { return condition{"+(" + c.sql + ")", c.args} }

// filters are a query's conditions. Each indexed one has an index in the order of number.
type filters struct {
	indexed, others []condition
	tags            []string // the indexed ones, as the index of names has them
}

func filtersOf(q Query, now time.Time) filters {
	var f filters
	if q.Role != "" {
		f.indexed = append(f.indexed, where("role = ?", string(q.Role)))
		f.tags = append(f.tags, tagOf(q.Role))
	}
	if q.Status != "" {
		f.indexed = append(f.indexed, where("status = ?", string(q.Status)))
		f.tags = append(f.tags, tagOf(q.Status))
	}
	if q.Deleted {
		f.indexed = append(f.indexed, where("deleted_at != ''"))
		f.tags = append(f.tags, tagDeleted)
	} else {
		f.others = append(f.others, where("deleted_at = ''"))
	}
	if q.Banned != nil {
		if *q.Banned {
			f.indexed = append(f.indexed, where("is_banned = TRUE"))
			f.tags = append(f.tags, tagBanned)
		}
		f.others = append(f.others, where("(is_banned AND (banned_until = '' OR banned_until > ?)) = ?", store.Time(now), *q.Banned))
	}
	return f
}

// plan says which index a query walks. SQLite cannot tell that admins are few
// and clients many, and would read every "Ahmad" to find the one who is an admin.
type plan struct {
	lead  *condition // nil to walk the lane's own index
	sieve *condition // what such a walk tests first, without leaving the index
	tests []condition
}

func newPlan(app core.App, f filters, searching bool) (plan, error) {
	var p plan
	for _, c := range slices.Concat(f.indexed, f.others) {
		p.tests = append(p.tests, c.unindexed())
	}
	if !searching && len(f.indexed) > 0 {
		p.lead = &f.indexed[0]
		if len(f.indexed) == 1 {
			return p, nil
		}
	}

	fewest := some
	for _, c := range f.indexed {
		n, err := store.First(app, store.Column[int],
			"SELECT count(*) FROM (SELECT number FROM users WHERE "+c.sql+" LIMIT ?)", append(slices.Clone(c.args), fewest)...)
		if err != nil {
			return plan{}, err
		}
		if n < fewest {
			fewest, p.lead = n, &c
		}
	}
	if searching && p.lead != nil && fewest >= few {
		p.lead, p.sieve = nil, new(where("+rowid IN (SELECT rowid FROM users WHERE "+p.lead.sql+")", p.lead.args...))
	}
	return p, nil
}

// query selects the numbers of a lane's first accounts.
func (p plan) query(l lane, limit int) (string, []any) {
	from, all, order := where(cmp.Or(l.from, "users")), slices.Clone(p.tests), " ORDER BY "+l.order
	switch {
	case l.sql == "" && p.lead == nil:
	case l.sql == "":
		all = append(all, *p.lead)
	case p.lead != nil && !l.direct:
		from, all, order = where("users"), append(all, *p.lead, l.unindexed()), " ORDER BY +"+l.order
	case l.capped:
		from, order = where("(SELECT number, role, status, is_banned, banned_until, deleted_at FROM "+from.sql+" WHERE "+l.sql+order+" LIMIT ?)",
			append(slices.Clone(l.args), few)...), ""
	case p.sieve != nil && !l.direct:
		all = append([]condition{l.condition, *p.sieve}, all...)
	default:
		all = append(all, l.condition)
	}

	terms, args := make([]string, len(all)), from.args
	for i, c := range all {
		terms[i], args = c.sql, append(args, c.args...)
	}
	return "SELECT number FROM " + from.sql + " WHERE " + strings.Join(terms, " AND ") + order + " LIMIT ?", append(args, limit)
}
