package otp

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Silence is why no code goes to a destination. Its values are stored. They tell
// who has an account, so only a superuser may see them.
type Silence string

// The reasons for a decoy.
const (
	NoAccount  Silence = "no_account"  // none that a code to this destination would open
	Barred     Silence = "barred"      // the account is banned or disabled
	NotPending Silence = "not_pending" // the account needs no activation
)

// The reasons that lie in the destination or the budgets.
const (
	TestNumber       Silence = "test_number"
	NoRoute          Silence = "no_route"
	DestinationLimit Silence = "destination_limit"
	OnlyReserve      Silence = "only_reserve"
	BudgetSpent      Silence = "budget_spent"
)

// Unsent is a request that was answered as usual, though nothing was sent.
type Unsent struct {
	Purpose Purpose
	Why     Silence
	At      time.Time
}

// UnsentTo lists a destination's latest such requests, the newest first. The sweep forgets them after a day.
func UnsentTo(app core.App, to string, most int) ([]Unsent, error) {
	return store.All(app, func(row store.Row) (u Unsent, err error) {
		err = row.Scan((*string)(&u.Purpose), (*string)(&u.Why), (*store.Time)(&u.At))
		return u, err
	}, "SELECT purpose, silence, created FROM _code_sends WHERE destination = ? AND silence != '' ORDER BY created DESC LIMIT ?", countedAs(to), most)
}

// Obstacle says what would keep a code from a destination now, if anything, and when it lapses, if it does.
func (s *Service) Obstacle(to string) (why Silence, until time.Time, err error) {
	switch {
	case s.isTestNumber(to):
		return TestNumber, until, nil
	case !s.Outbox.Routable(to):
		return NoRoute, until, nil
	}

	recent, err := s.ledgerOf(s.App, to)
	if err != nil {
		return "", until, err
	}
	wait := max(
		s.destinationWait(recent.without(func(a asked) bool { return a.idle })),
		s.destinationWait(recent.without(func(a asked) bool { return a.decoy })),
	)
	if wait > 0 {
		return DestinationLimit, s.Now().Add(wait), nil
	}

	if room, err := s.smsRoom(s.App, to, wholeReserve); err != nil || !room {
		return BudgetSpent, s.BudgetsRenew(), err
	}
	if why, err = s.withheld(s.App, to); why != "" {
		until = s.BudgetsRenew()
	}
	return why, until, err
}
