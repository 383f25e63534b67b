package transfer_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/transfer"
)

func TestIndexesThatAnImportSetAsideComeBackHoweverItEnds(t *testing.T) {
	t.Parallel()
	for name, after := range map[string]func(s site, putBack func() error){
		"it finishes":                  func(s site, putBack func() error) { testkit.Must(s.t, putBack()) },
		"killed, and run again":        func(s site, _ func() error) { s.users("email\nomar@example.org\n").says("Imported 1 user.") },
		"killed, and a server starts":  func(s site, _ func() error) { s.Restart() },
		"killed, beside a live server": func(s site, _ func() error) { testkit.Must(s.t, s.Server.Sweep()) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t)
			indexes := func(kind string) string {
				all, err := store.All(s.Server, store.Column[string],
					"SELECT replace(sql, 'IF NOT EXISTS ', '') FROM sqlite_schema WHERE tbl_name = 'users' AND sql LIKE ? ORDER BY name", kind)
				testkit.Must(t, err)
				return strings.Join(all, "\n")
			}
			plain, unique := indexes("CREATE INDEX%"), indexes("CREATE UNIQUE INDEX%")

			putBack, err := transfer.SetIndexesAside(t.Context(), s.Server)
			testkit.Must(t, err)
			equal(t, strings.Count(indexes("CREATE INDEX%"), "CREATE"), strings.Count(plain, "CREATE")-5)
			equal(t, indexes("CREATE UNIQUE INDEX%"), unique)
			s.register("lina@example.org")
			s.Post("/api/login", testkit.Body{"email": "lina@example.org", "password": testkit.Password}).Expect(http.StatusCreated)

			after(s, putBack)
			equal(t, indexes("CREATE INDEX%"), plain)
		})
	}
}
