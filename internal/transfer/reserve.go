package transfer

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// reservation keeps a running server from giving out the ids of a file.
type reservation struct {
	counter  store.Counter
	from, to int64
}

func reserve(app core.App, counter store.Counter, highest int64) (reservation, error) {
	return store.TxValue(app, func(tx core.App) (reservation, error) {
		from, err := counter.Value(tx)
		if err != nil || from >= highest {
			return reservation{}, err
		}
		return reservation{counter, from, highest}, counter.Raise(tx, highest)
	})
}

// release gives the ids back, unless a later one has been given out, so that a
// mistyped id in a refused file leaves no gap.
func (r reservation) release(app core.App) error {
	if r.to == 0 {
		return nil
	}
	return store.Exec(app, "UPDATE _counters SET value = ? WHERE name = ? AND value = ?", r.from, r.counter, r.to)
}

// takeNumbers draws n numbers at once: those after the result.
func takeNumbers(app core.App, counter store.Counter, n int64) (int64, error) {
	return store.TxValue(app, func(tx core.App) (int64, error) {
		last, err := counter.Value(tx)
		if err != nil {
			return 0, err
		}
		return last, counter.Raise(tx, last+n)
	})
}
