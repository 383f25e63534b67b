package directory_test

import (
	"math"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// fill stores n accounts. Admins and the disabled, banned and deleted are among
// the oldest 300 only, where a walk from the newest would reach them last.
func fill(t testing.TB, k *testkit.Kit, n int) {
	t.Helper()
	testkit.Must(t, store.Exec(k.Server, `
		WITH RECURSIVE series(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < ?)
		INSERT INTO users (id, tokenKey, number, name, surname, phone, email, username, role, status, is_banned, banned_until, deleted_at)
		SELECT printf('%08x-0000-4000-8000-000000000000', n), printf('%09d', n), n,
			CASE n % 3 WHEN 0 THEN 'Ahmad' WHEN 1 THEN 'Rana' ELSE 'Hala' END,
			CASE n % 4 WHEN 0 THEN '' WHEN 1 THEN 'Haddad' ELSE 'Rifai' END,
			printf('+96394%07d', n), printf('a%07d@example.org', n), iif(n % 2, printf('User%d', n), ''),
			CASE WHEN n <= 300 AND n % 7 = 0 THEN 'admin' WHEN n % 5 = 0 THEN 'customer' WHEN n % 401 = 0 THEN 'provider' ELSE 'user' END,
			CASE WHEN n <= 300 AND n % 11 = 0 THEN 'disabled' WHEN n % 1801 = 1 THEN 'pending' ELSE 'active' END,
			n <= 300 AND n % 6 = 0, CASE n % 18 WHEN 0 THEN '2001-01-01 00:00:00.000Z' WHEN 6 THEN '2999-01-01 00:00:00.000Z' ELSE '' END,
			iif(n <= 300 AND n % 13 = 0, '2001-01-01 00:00:00.000Z', '')
		FROM series`, n))
	testkit.Must(t, directory.Index(k.Server))
}

func typicalQueries() map[string]directory.Query {
	all := map[string]directory.Query{
		"newest":             {},
		"id":                 {Search: "2345"},
		"phone":              {Search: "0940002345"},
		"phone prefix":       {Search: "094"},
		"email prefix":       {Search: "a00"},
		"username prefix":    {Search: "user"},
		"common name":        {Search: "rana"},
		"full name":          {Search: "rana rif"},
		"surname":            {Search: "rifai"},
		"no match":           {Search: "ahmad zz"},
		"admins":             {Role: user.RoleAdmin},
		"banned":             {Banned: new(true)},
		"deleted":            {Deleted: true},
		"disabled users":     {Role: user.RoleUser, Status: user.Disabled},
		"admins by name":     {Search: "rana", Role: user.RoleAdmin},
		"banned by phone":    {Search: "094", Banned: new(true)},
		"deleted by email":   {Search: "a", Deleted: true},
		"folded word":        {Search: "RÁNA"},
		"folded letter":      {Search: "ḥ"},
		"words reversed":     {Search: "rifai rana"},
		"words apart":        {Search: "hala rana"},
		"letters apart":      {Search: "ah ran"},
		"admins by words":    {Search: "hadd ahm", Role: user.RoleAdmin},
		"providers by name":  {Search: "rana", Role: user.RoleProvider},
		"providers by words": {Search: "rifai rána", Role: user.RoleProvider, Status: user.Active},
		"providers by phone": {Search: "094", Role: user.RoleProvider},
		"pending by phone":   {Search: "094", Status: user.Pending},
		"pending by name":    {Search: "r", Status: user.Pending},
		"customers by words": {Search: "haddad hala", Role: user.RoleCustomer, Banned: new(false)},
		"active by name":     {Search: "rana", Status: user.Active},
	}
	for name, q := range all {
		q.Page, q.PerPage = 1, 25
		all[name] = q
	}
	return all
}

func TestNoQueryScansOrSortsTheTable(t *testing.T) {
	t.Parallel()
	var statements sync.Map
	k := testkit.New(t, testkit.OnStatement(func(query string) {
		if strings.HasPrefix(query, "SELECT") && strings.Contains(query, " users ") {
			statements.Store(query, true)
		}
	}))
	fill(t, k, 2500)

	// Only a walk that needs no sorting may be open-ended, and only what a rare filter leaves may be sorted.
	walk := regexp.MustCompile(`^SCAN users USING (COVERING )?INDEX idx_users_(banned|deleted|deleted_number)\b`)
	rare := regexp.MustCompile(`idx_users_(role|status|banned|deleted)`)
	for name, q := range typicalQueries() {
		statements.Clear()
		page, err := directory.List(k.Server, q, k.Now())
		testkit.Must(t, err)
		doors.Equal(t, name+" finds someone", len(page.Users) > 0, name != "no match" && !strings.HasSuffix(name, " apart"))

		explained := 0
		for query := range statements.Range {
			steps := planOf(t, k, query.(string))
			all := strings.Join(steps, "; ")
			for _, step := range steps {
				scans := strings.HasPrefix(step, "SCAN users") && !walk.MatchString(step) &&
					(name != "newest" || step != "SCAN users USING INDEX idx_users_number")
				if scans || strings.Contains(step, "TEMP B-TREE") && (!rare.MatchString(all) || name == "active by name") {
					t.Errorf("%s: %s\n%s", name, query, all)
				}
			}
			explained++
		}
		doors.Equal(t, name+" was explained", explained > 0, true)
	}
}

func planOf(t *testing.T, k *testkit.Kit, query string) []string {
	t.Helper()
	args := make([]any, strings.Count(query, "?"))
	for i := range args {
		args[i] = "1"
	}
	steps, err := store.All(k.Server, func(row store.Row) (step string, err error) {
		err = row.Scan(new(int), new(int), new(int), &step)
		return step, err
	}, "EXPLAIN QUERY PLAN "+query, args...)
	testkit.Must(t, err)
	return steps
}

// BenchmarkGrowth gives each query's best time among 1,000,000 accounts, and
// that as a multiple of its best among 100,000. PocketBase gathers statistics
// every night, which may change a plan, so it runs without and with them.
func BenchmarkGrowth(b *testing.B) {
	kits := []*testkit.Kit{testkit.New(b), testkit.New(b)}
	fill(b, kits[0], 100_000)
	fill(b, kits[1], 1_000_000)

	for _, stage := range []string{"fresh", "optimized"} {
		for name, q := range typicalQueries() {
			b.Run(stage+"/"+name, func(b *testing.B) {
				best := []time.Duration{math.MaxInt64, math.MaxInt64}
				for b.Loop() {
					for i, k := range kits {
						start := time.Now()
						_, err := directory.List(k.Server, q, k.Now())
						best[i] = min(best[i], time.Since(start))
						testkit.Must(b, err)
					}
				}
				b.ReportMetric(float64(best[1].Nanoseconds()), "ns/op")
				b.ReportMetric(float64(best[1])/float64(best[0]), "growth")
			})
		}
		for _, k := range kits {
			testkit.Must(b, store.Exec(k.Server, "PRAGMA optimize = 0x10002"))
			k.Restart() // each connection reads the statistics as it opens
		}
	}
}
