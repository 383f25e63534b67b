package password

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"golang.org/x/crypto/bcrypt"
)

func newPool(t *testing.T, workers int) *Pool {
	p := NewPool(bcrypt.MinCost, workers)
	t.Cleanup(p.Close)
	return p
}

// occupy keeps one worker busy until release is called. It needs a synctest bubble.
func occupy(t *testing.T, p *Pool) (release func()) {
	t.Helper()
	held := make(chan struct{})
	if err := p.enqueue(t.Context(), func() { <-held }); err != nil {
		t.Fatal(err)
	}
	release = sync.OnceFunc(func() { close(held) })
	t.Cleanup(release)
	return release
}

// queue starts n checks of a hash, and returns once none of them can go further.
func queue(ctx context.Context, p *Pool, hash string, n int) <-chan error {
	errs := make(chan error, n)
	for range n {
		go func() {
			_, err := p.Verify(ctx, hash, "secret")
			errs <- err
		}()
	}
	synctest.Wait()
	return errs
}

func wantErrors(t *testing.T, errs <-chan error, want error) {
	t.Helper()
	for range cap(errs) {
		if err := <-errs; !errors.Is(err, want) {
			t.Fatalf("got %v, want %v", err, want)
		}
	}
}

func TestAFullQueueIsBusyAndServesThoseInIt(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 1)
		release := occupy(t, p)
		errs := queue(t.Context(), p, None, maxWaiting)
		if _, err := p.Hash(t.Context(), "secret"); !errors.Is(err, ErrBusy) || p.Waiting() != maxWaiting {
			t.Errorf("with %d waiting: %v", p.Waiting(), err)
		}
		release()
		wantErrors(t, errs, nil)
		if _, err := p.Hash(t.Context(), "secret"); err != nil {
			t.Errorf("after the queue drained: %v", err)
		}
	})
}

func TestCancelledWorkLeavesTheQueueAndNeverRuns(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 1)
		release := occupy(t, p)
		ctx, cancel := context.WithCancel(t.Context())
		errs := queue(ctx, p, None, 10)
		cancel()
		wantErrors(t, errs, context.Canceled)
		if p.Waiting() != 0 {
			t.Errorf("%d still wait", p.Waiting())
		}

		// With an idle worker, it is chance whether a dead call reaches it.
		release()
		for range 50 {
			synctest.Wait()
			_, err := submit(ctx, p, func() (bool, error) { t.Error("cancelled work ran"); return true, nil })
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("got %v", err)
			}
		}
	})
}

func TestCloseFailsThoseWhoWait(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 1)
		occupy(t, p)
		errs := queue(t.Context(), p, None, 3)
		go p.Close()
		wantErrors(t, errs, errClosed)
	})
}

// This test counts what the whole process allocates, so it runs alone.
func TestArgon2TakesMemoryOnlyOnAWorker(t *testing.T) {
	const kib = 4096
	hash := fmt.Sprintf("$argon2id$v=19$m=%d,t=1,p=1$%s$%[2]s", kib, strings.Repeat("A", 22))
	allocatedKiB := func() uint64 {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return stats.TotalAlloc / 1024
	}
	synctest.Test(t, func(t *testing.T) {
		p := newPool(t, 2)
		occupy(t, p)
		release := occupy(t, p)

		start := allocatedKiB()
		errs := queue(t.Context(), p, hash, 10)
		if used := allocatedKiB() - start; used >= kib {
			t.Errorf("checks that wait took %d KiB", used)
		}
		release()
		wantErrors(t, errs, nil)
		if used := allocatedKiB() - start; used < 10*kib {
			t.Errorf("ten checks took only %d KiB, so Argon2 did not run", used)
		}
	})
}
