package overview_test

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/web/overview"
)

var (
	// A scan is harmless on what a LIMIT has bounded, and on tables that do not grow with use.
	harmless = regexp.MustCompile(`^SCAN (CONSTANT ROW|\(subquery|_standings|_collections|_superusers|_params)`)

	// These would walk every row of an action, a state or a role, which is as bad as a scan.
	tooWide = regexp.MustCompile(`\((action=\?|state=\?|status=\?|role=\?)\)$|AUTOMATIC`)
)

func TestServingReadsOnlyThroughIndexesAndWritesNothing(t *testing.T) {
	t.Parallel()
	var mu sync.Mutex
	seen := map[string]bool{}
	take := func() []string {
		mu.Lock()
		defer mu.Unlock()
		defer clear(seen)
		return slices.Sorted(maps.Keys(seen))
	}
	d := newDesk(t, testkit.OnStatement(func(query string) {
		mu.Lock()
		defer mu.Unlock()
		seen[strings.TrimSpace(query)] = true
	}))
	id := d.SignUp(lina).ID
	d.settle()
	testkit.Must(t, overview.Sweep(d.Server, d.Now()))
	take()

	d.summary("")
	for _, typed := range []string{lina, samir, id, "nobody@example.org"} {
		d.story(typed).Expect(http.StatusOK)
	}
	queries := take()
	if len(queries) < 20 {
		t.Fatalf("saw only %d queries", len(queries))
	}

	slow := func(query string) []string {
		steps, err := store.All(d.Server, func(row store.Row) (step string, err error) {
			err = row.Scan(new(int), new(int), new(int), &step)
			return step, err
		}, "EXPLAIN QUERY PLAN "+query, slices.Repeat([]any{"1"}, strings.Count(query, "?"))...)
		testkit.Must(t, err)
		return slices.DeleteFunc(steps, func(step string) bool {
			byDay := strings.Contains(query, "created >") && strings.Contains(step, "idx_outbox_state")
			return !tooWide.MatchString(step) && (!strings.HasPrefix(step, "SCAN") || harmless.MatchString(step)) &&
				(!byDay || strings.Contains(step, "created>?"))
		})
	}
	for _, query := range queries {
		switch word, _, _ := strings.Cut(query, " "); strings.ToUpper(word) {
		case "INSERT", "UPDATE", "DELETE", "REPLACE":
			t.Errorf("it writes: %s", query)
		case "PRAGMA", "BEGIN", "COMMIT":
		default:
			for _, step := range slow(query) {
				t.Errorf("%s\n\tin %s", step, query)
			}
		}
	}
	for _, query := range []string{
		"SELECT id FROM users WHERE gender = ?",
		"SELECT id FROM audit_events WHERE action = ? AND ip = ?",
		"SELECT id FROM outbox WHERE state = ? AND channel = ? AND created > ?",
	} {
		if len(slow(query)) == 0 {
			t.Errorf("this goes unnoticed: %s", query)
		}
	}
}
