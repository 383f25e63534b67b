package session

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pocketbase/pocketbase/core"
)

func TestAUseThatCouldNotBeStoredIsOfferedAgain(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		offers := make(chan map[string]time.Time, 10)
		a := newActivity(core.NewBaseApp(core.BaseAppConfig{}), func(uses map[string]time.Time) (bool, error) {
			if offers <- uses; len(offers) < 3 {
				return false, errors.New("the primary does not answer")
			}
			return true, nil
		})
		a.note("one", time.Now())
		time.Sleep(time.Hour)
		if len(offers) != 3 || !a.pendingFor("one").IsZero() {
			t.Errorf("after %d offers, pending is %v", len(offers), a.pendingFor("one"))
		}
	})
}
