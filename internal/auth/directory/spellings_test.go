package directory_test

import (
	"database/sql"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func TestSearchFindsAnySpellingAndAnyWord(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	long := strings.Repeat("long", 10)
	for i, u := range []user.User{
		{Name: "أحمد الحلبي", Email: "ahmad@مثال.example"},
		{Name: "فاطمة", Surname: "أحمد", Email: "f@xn--mgbh0fb.example"},
		{Name: "لَيْلَى عبد الله", Email: "rene\u0301e@example.org"},
		{Name: "Émile", Surname: "Saint-Éloi", LegacyID: "Ab/7x"},
		{Name: "احمد"},
		{Name: "one two three four five six seven " + long},
		{Name: "🌹"},
	} {
		u.Username = "u" + string(rune('a'+i))
		k.Create(u)
	}

	for search, want := range map[string][]int64{
		"احمد": {5, 2, 1}, "أحمد": {1, 2, 5}, "أَحْمَد الح": {1}, "فاطمه": {2}, "احم فاط": {2}, "حمد": nil,
		"ليلي": {3}, "الله ليلى": {3}, "ليلي احمد": nil,
		"é": {4}, "ELOI emile": {4}, "saint": {4}, "seven two": {6}, long + " one": {6}, "🌹": {7},
		`"emile" OR "one"`: nil, "#active": nil, "emile*": {4}, "\u00ad": nil,

		"ahmad@xn--mgbh0fb.example": {1}, "ahmad@مثال.example": {1}, "F@مثال.example": {2},
		"Ren\u00e9e@": {3}, "ren\u200b\u00e9e@example.org": {3},

		"Ab/7x": {4}, "Ab/7": nil,
	} {
		doors.Equal(t, search, numbers(t, k, directory.Query{Search: search, PerPage: 2}), want)
	}
}

func TestTheIndexFollowsEveryWriter(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.Create(user.User{Name: "Lina Haddad", Email: "a@example.org"})
	finds := func(q directory.Query, want ...int64) {
		t.Helper()
		q.PerPage = 5
		doors.Equal(t, q.Search, numbers(t, k, q), want)
	}
	finds(directory.Query{Search: "haddad"}, 1)

	k.Edit(who.ID, testkit.Body{"name": "Lina Khoury"})
	finds(directory.Query{Search: "haddad"})
	finds(directory.Query{Search: "khoury"}, 1)

	other, err := sql.Open("sqlite", filepath.Join(k.Server.DataDir(), "data.db")+"?_pragma=busy_timeout(5000)")
	testkit.Must(t, err)
	defer func() { testkit.Must(t, other.Close()) }()
	write := func(query string) {
		t.Helper()
		_, err := other.Exec(query)
		testkit.Must(t, err)
	}
	write("INSERT OR FAIL INTO users (id, number, name, role, status) VALUES ('x', 9, 'Omar Khoury', 'user', 'active')")
	write("UPDATE OR FAIL users SET surname = 'Senior' WHERE number = 9")
	finds(directory.Query{Search: "khoury"}, 9, 1)

	write("UPDATE users SET role = 'admin', status = 'disabled', is_banned = TRUE, deleted_at = '2001-01-01' WHERE number = 9")
	finds(directory.Query{Search: "khoury", Role: user.RoleAdmin, Status: user.Disabled, Banned: new(true), Deleted: true}, 9)

	write("DELETE FROM users WHERE number = 9")
	finds(directory.Query{Search: "khoury"}, 1)
	doors.Equal(t, "entries, and accounts that wait for one", []int{k.Count("_names"), k.Count("_unindexed")}, []int{1, 0})
}

func TestAWalkUnderACommonFilterLosesNobody(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	fill(t, k, 5100)
	for search, matching := range map[string]string{"rana": "name = 'Rana'", "user1": "username LIKE 'user1%'", "0940001": "phone LIKE '+963940001%'"} {
		want := k.Count("users WHERE role = 'customer' AND deleted_at = '' AND " + matching)

		found := numbers(t, k, directory.Query{Search: search, Role: user.RoleCustomer, PerPage: 100})
		slices.Sort(found)
		doors.Equal(t, search+": found, and distinct", []int{len(found), len(slices.Compact(found))}, []int{want, want})
	}
}

func TestAnyStartsOfANamesWordsFindIt(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(user.User{Email: "a@example.org"})

	type sample struct{ name, search string }
	samples := rapid.Custom(func(t *rapid.T) sample {
		words := rapid.SliceOfN(rapid.StringMatching(`[abÉأة]{1,30}`), 1, 9).Draw(t, "words")
		typed := rapid.Permutation(words).Draw(t, "order")[:rapid.IntRange(1, len(words)).Draw(t, "count")]
		name := strings.Join(words, " ")
		for i, word := range typed {
			letters := []rune(word)
			typed[i] = string(letters[:rapid.IntRange(1, len(letters)).Draw(t, "length")])
		}
		return sample{name, strings.NewReplacer("É", "e", "أ", "ا", "ة", "ه").Replace(strings.Join(typed, " "))}
	})
	doors.ForAll(t, samples, func(_ int, s sample) {
		testkit.Must(t, store.Exec(k.Server, "UPDATE users SET name = ?, email = ''", s.name))
		doors.Equal(t, s.name+" by "+s.search, numbers(t, k, directory.Query{Search: s.search, PerPage: 1}), []int64{1})
	})
}
