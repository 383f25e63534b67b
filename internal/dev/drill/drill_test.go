package drill_test

import (
	"flag"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

var seed = flag.Uint64("seed", 1, "the drill's seed")

// share is the percentage of those who came in a span of the hour for whom something holds.
func share(people []*person, from, till time.Duration, holds func(*person) bool) float64 {
	var all, some float64
	for _, p := range people {
		if p.came >= from && p.came < till {
			all++
			if holds(p) {
				some++
			}
		}
	}
	return 100 * some / all
}

func within(resends int) func(*person) bool {
	return func(p *person) bool { return p.signedIn && len(p.providers) <= 1+resends }
}

func triedFirst(p *person) bool { return p.providers[0] == "first" }

func TestUsersSignInWhileTheFirstProviderSwallowsTheirCodes(t *testing.T) {
	testkit.SkipIfShort(t)
	const step = 5 * time.Minute
	people := newSimulation(t, *seed).run(1000, 50)

	t.Logf("Seed %d: %d users. The first provider swallows every message from minute %.0f to %.0f.",
		*seed, len(people), outageFrom.Minutes(), outageTill.Minutes())
	t.Log("minutes  given to the first  no resend  one at most")
	for from := time.Duration(0); from < hour; from += step {
		of := func(holds func(*person) bool) float64 { return share(people, from, from+step, holds) }
		t.Logf("%2.0f to %2.0f %17.1f%% %9.1f%% %11.1f%%", from.Minutes(), (from + step).Minutes(), of(triedFirst), of(within(0)), of(within(1)))
	}

	for _, goal := range []struct {
		what      string
		got, want float64
	}{
		{"signed in with at most one resend", share(people, 0, hour, within(1)), 99},
		{"needed none, from five minutes into the outage to its end", share(people, outageFrom+step, outageTill, within(0)), 90},
		{"were given to the first provider again in the last five minutes", share(people, hour-step, hour, triedFirst), 50},
	} {
		t.Logf("%.1f%% %s (at least %.0f%% must)", goal.got, goal.what, goal.want)
		if goal.got < goal.want {
			t.Fail()
		}
	}
}
