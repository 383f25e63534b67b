package directory_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// numbers reads every page of a query.
func numbers(t *testing.T, k *testkit.Kit, q directory.Query) []int64 {
	t.Helper()
	var all []int64
	for q.Page = 1; ; q.Page++ {
		page, err := directory.List(k.Server, q, k.Now())
		testkit.Must(t, err)
		for _, u := range page.Users {
			all = append(all, u.Number)
		}
		if !page.HasMore {
			doors.Equal(t, "a later page is empty", q.Page > 1 && len(page.Users) == 0, false)
			return all
		}
		doors.Equal(t, "the size of a page with more", len(page.Users), q.PerPage)
	}
}

func TestSearchFindsWhatAnAdminTypes(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	var first testkit.Account
	for i, u := range []user.User{
		{Name: "Rana", Surname: "Haddad", Phone: "+963944567890", Email: "rana@example.org"},
		{Name: "عبد الله", Surname: "الحلبي", Phone: "+963963123456", Username: "Abd_1"},
		{Name: "Rana Khoury", Phone: "+628123456789", Username: "abdx1"},
		{Name: "100% Sure", Phone: "5550102", Username: "1st"},
		{Name: `O'Neil \ [a]*`, Phone: "+9639123456789", Username: "ranaway"},
	} {
		if a := k.Create(u); i == 0 {
			first = a
		}
	}

	for search, want := range map[string][]int64{
		"": {5, 4, 3, 2, 1},

		"0944567890": {1}, "944567890": {1}, "+963 (0) 944-567-890": {1}, "00963944567890": {1}, "963944567890+": {1},
		"0944": {1}, "944 5": {1}, "+96394": {1}, "0096394": {1}, "96394": {1}, "9630944": {1}, "٠٩٤٤٥": {1},
		"0963": {2}, "963123456": {2}, "+62 812": {3}, "62812": {3}, "555-01": {4}, "9123456789": {5}, "567890": nil,

		"1": {1, 4}, "٣": {3}, "5": {5, 4}, strings.ToUpper(first.ID): {1},

		"RANA@": {1}, "rana": {1, 5, 3}, "rana h": {1}, "Rana Haddad": {1}, "rana k": {3}, "hadd": {1}, "ana": nil,
		"عبد": {2}, "عبد الله الح": {2}, "الحلبي": {2},

		"abd": {2, 3}, "abd_": {2}, "%": nil, "_": nil, "*": nil, "100%": {4}, `o'neil \ [`: {5}, "' OR 1 --": nil, "-": nil,
	} {
		doors.Equal(t, search, numbers(t, k, directory.Query{Search: search, PerPage: 2}), want)
	}
}

func TestPagesHoldExactlyWhatFiltersAndSearchAllow(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	fill(t, k, 300)
	everyone, err := user.Select(k.Server, "ORDER BY number DESC")
	testkit.Must(t, err)

	queries := rapid.Custom(func(t *rapid.T) directory.Query {
		return directory.Query{
			Search:  rapid.SampledFrom([]string{"", "", "a", "AHMAD", "r", "user1", "ha"}).Draw(t, "search"),
			Role:    rapid.SampledFrom([]user.Role{"", "", user.RoleUser, user.RoleCustomer, user.RoleAdmin}).Draw(t, "role"),
			Status:  rapid.SampledFrom([]user.Status{"", "", user.Active, user.Disabled}).Draw(t, "status"),
			Banned:  rapid.SampledFrom([]*bool{nil, nil, new(true), new(false)}).Draw(t, "banned"),
			Deleted: rapid.IntRange(0, 4).Draw(t, "deleted") == 4,
			PerPage: rapid.IntRange(40, 100).Draw(t, "size"),
		}
	})
	doors.ForAll(t, queries, func(_ int, q directory.Query) {
		var want []int64
		for _, u := range everyone {
			if allows(q, u, k.Now()) {
				want = append(want, u.Number)
			}
		}
		got := numbers(t, k, q)
		if q.Search != "" {
			slices.Sort(got)
			slices.Reverse(got)
		}
		doors.Equal(t, fmt.Sprintf("%+v", q), got, want)
	})
}

func allows(q directory.Query, u *user.User, now time.Time) bool {
	found := slices.ContainsFunc([]string{u.Email, u.Username, u.FullName(), u.Surname}, func(text string) bool {
		return strings.HasPrefix(strings.ToLower(text), strings.ToLower(q.Search))
	})
	return found && q.Deleted == u.IsDeleted() && (q.Banned == nil || *q.Banned == u.Banned(now)) &&
		(q.Role == "" || q.Role == u.Role) && (q.Status == "" || q.Status == u.Status)
}
