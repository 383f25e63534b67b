package standing

import (
	"sync"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// trickleEvery is how many codes pass for each that tests a provider that is down.
const trickleEvery = 20

// Trickle lets a few codes through to the providers that are down, so that they
// can show that they are back. Its zero value is ready.
type Trickle struct {
	mu     sync.Mutex
	passed map[demotion]int
}

type demotion struct{ provider, prefix string }

// Down lists the providers that go to the end of a number's route. With mayTest,
// one now and then keeps its place.
func (t *Trickle) Down(app core.App, to string, mayTest bool) (map[string]bool, error) {
	all, err := store.All(app, func(row store.Row) (d demotion, err error) {
		err = row.Scan(&d.provider, &d.prefix)
		return d, err
	}, "SELECT provider, prefix FROM _standings WHERE prefix IN (?, ?) AND demoted ORDER BY prefix", everywhere, Prefix(to))

	down := map[string]bool{}
	for _, d := range all {
		if _, judged := down[d.provider]; !judged {
			down[d.provider] = !mayTest || !t.due(d)
		}
	}
	return down, err
}

func (t *Trickle) due(d demotion) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.passed == nil {
		t.passed = map[demotion]int{}
	}
	t.passed[d]++
	return t.passed[d]%trickleEvery == 0
}
