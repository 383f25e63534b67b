package otp

import (
	"maps"
	"slices"
	"time"
)

// Spending is how much of one of today's SMS budgets is gone.
type Spending struct {
	Country               string // as in MIFTAH_SMS_COUNTRY_LIMITS, and empty for the server's own
	Spent, Limit, Reserve int64
}

// SpentToday gives the server's budget, and then each country's.
func (s *Service) SpentToday() (all []Spending, err error) {
	for _, country := range append([]string{""}, slices.Sorted(maps.Keys(s.Config.SMSCountryLimits))...) {
		b := s.smsBudgetOf(country)
		spent, err := b.counter.Value(s.App)
		if err != nil {
			return nil, err
		}
		all = append(all, Spending{country, spent, b.limit, b.reserve})
	}
	return all, nil
}

// BudgetsRenew is the next midnight in UTC.
func (s *Service) BudgetsRenew() time.Time { return s.Now().Truncate(day).Add(day) }
