package pages_test

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/testkit/browser"
)

// shared is the run's one Chromium, in which each test has a profile of its own.
var shared struct {
	sync.Mutex
	ctx   context.Context
	stops []func()
}

// lasting keeps what a test starts until the run ends.
type lasting struct{ testing.TB }

func (lasting) Cleanup(stop func()) { shared.stops = append(shared.stops, stop) }

func chromium(t testing.TB) context.Context {
	t.Helper()
	testkit.NodeModules(t)
	shared.Lock()
	defer shared.Unlock()
	if shared.ctx == nil {
		shared.ctx = browser.Start(lasting{t})
	}
	return shared.ctx
}

func TestMain(m *testing.M) {
	m.Run()
	for _, stop := range slices.Backward(shared.stops) {
		stop()
	}
}
