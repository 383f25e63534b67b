// Package directory lists and searches accounts for admins. Every query walks
// an index and stops once its page is full, so none counts or sorts the table.
package directory

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Query picks accounts. A filter that is empty or nil lets all through.
type Query struct {
	// Search is an id or a legacy id, the start of a phone, email or username,
	// or the starts of any words of a name.
	Search string

	Role    user.Role
	Status  user.Status
	Banned  *bool // whether a ban is in force
	Deleted bool  // the soft-deleted accounts instead of the others

	Page    int // from 1
	PerPage int
}

// Page is one page of accounts.
type Page struct {
	Users   []*user.User
	HasMore bool
}

// List gives the newest accounts first. A search gives them by what matched,
// in the order of lanesOf, and then in the order of that lane.
func List(app core.App, q Query, now time.Time) (Page, error) {
	if q.Search != "" {
		if err := catchUp(app); err != nil {
			return Page{}, err
		}
	}
	f := filtersOf(q, now)
	plan, err := newPlan(app, f, q.Search != "")
	if err != nil {
		return Page{}, err
	}

	start, end := (q.Page-1)*q.PerPage, q.Page*q.PerPage
	var (
		numbers []int64
		seen    = map[int64]bool{}
	)
	for _, l := range lanesOf(q.Search, f.tags) {
		if len(numbers) > end {
			break
		}
		query, args := plan.query(l, end+1)
		found, err := store.All(app, store.Column[int64], query, args...)
		if err != nil {
			return Page{}, err
		}
		for _, n := range found {
			if !seen[n] {
				seen[n], numbers = true, append(numbers, n)
			}
		}
	}

	users, err := load(app, numbers[min(start, len(numbers)):min(end, len(numbers))])
	return Page{Users: users, HasMore: len(numbers) > end}, err
}

// load reads accounts in the order of their numbers in the list.
func load(app core.App, numbers []int64) ([]*user.User, error) {
	if len(numbers) == 0 {
		return nil, nil
	}
	list, err := json.Marshal(numbers)
	if err != nil {
		return nil, err
	}
	users, err := user.Select(app, "WHERE number IN (SELECT value FROM json_each(?))", string(list))
	slices.SortFunc(users, func(a, b *user.User) int {
		return slices.Index(numbers, a.Number) - slices.Index(numbers, b.Number)
	})
	return users, err
}
