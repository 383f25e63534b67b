package limit

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
)

func TestOnlyFailedTriesCountHoweverManyRunAtOnce(t *testing.T) {
	t.Parallel()
	for fail, want := range map[bool]int32{false: 50, true: 3} {
		l, _ := newFake()
		var (
			tries    = NewTries(l)
			admitted atomic.Int32
			group    sync.WaitGroup
		)
		for range 50 {
			group.Go(func() {
				if end, _ := tries.Begin(context.Background(), "a"); end != nil {
					admitted.Add(1)
					end(fail)
				}
			})
		}
		group.Wait()
		if admitted.Load() != want || len(tries.running) > 0 {
			t.Errorf("failing %t: %d of 50 ran, want %d, and %d keys are kept", fail, admitted.Load(), want, len(tries.running))
		}
	}
}
