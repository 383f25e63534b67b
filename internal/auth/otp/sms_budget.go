package otp

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

const smsCounterPrefix = "sms "

func smsCounter(at time.Time) store.Counter {
	return store.Counter(smsCounterPrefix + at.UTC().Format(time.DateOnly))
}

// reach is how much of a budget's reserve a message may use, in percent.
type reach int64

const (
	noReserve    reach = 0
	halfReserve  reach = 50
	wholeReserve reach = 100
)

// smsBudget is a limit on one UTC day's SMS.
type smsBudget struct {
	setting        string
	counter        store.Counter
	limit, reserve int64
}

// smsBudgets gives the server's budget, and that of a number's country if it has one.
func (s *Service) smsBudgets(to string) []smsBudget {
	all := []smsBudget{s.smsBudgetOf("")}
	for _, country := range []string{phone.Region(to), config.OtherCountries} {
		if _, ok := s.Config.SMSCountryLimits[country]; ok {
			return append(all, s.smsBudgetOf(country))
		}
	}
	return all
}

// smsBudgetOf gives today's budget of a country that has one or, for "", the server's.
func (s *Service) smsBudgetOf(country string) smsBudget {
	setting, counter, limit := "MIFTAH_SMS_DAILY_LIMIT", smsCounter(s.Now()), int64(s.Config.SMSDailyLimit)
	if country != "" {
		setting, counter, limit = "MIFTAH_SMS_COUNTRY_LIMITS "+country, counter+store.Counter(" "+country), int64(s.Config.SMSCountryLimits[country])
	}
	return smsBudget{setting, counter, limit, limit * int64(s.Config.SMSReserve) / 100}
}

// smsRoom reports whether every budget has room for a message to a destination.
func (s *Service) smsRoom(tx core.App, to string, may reach) (bool, error) {
	if !s.Config.RateLimits || !isPhone(to) || s.isTestNumber(to) {
		return true, nil
	}
	for _, b := range s.smsBudgets(to) {
		if count, err := b.counter.Value(tx); err != nil || count >= b.limit-b.reserve+b.reserve*int64(may)/100 {
			return false, err
		}
	}
	return true, nil
}

// dailyWait is the time until midnight UTC if the budgets refuse a code, else
// zero. It goes by the purpose alone: one that proves a new number stops at the reserve.
func (s *Service) dailyWait(tx core.App, key Key) (time.Duration, error) {
	may := noReserve
	if key.Purpose == Reset || key.Purpose == SignIn || key.Purpose == Reauth {
		may = wholeReserve
	}
	if room, err := s.smsRoom(tx, key.To, may); err != nil || room {
		return 0, err
	}
	return s.BudgetsRenew().Sub(s.Now()), nil
}

// roomForNotice lets a notice to a proven number use half the reserve, and keeps the rest for codes.
func (s *Service) roomForNotice(tx core.App, to string) (bool, error) {
	if open, err := s.smsRoom(tx, to, noReserve); err != nil || open {
		return open, err
	}
	proven, err := provenOnAnAccount(tx, to)
	if err == nil && !proven { // outside the transaction, a number that it replaces is still there
		proven, err = provenOnAnAccount(s.App, to)
	}
	if err != nil || !proven {
		return false, err
	}
	return s.smsRoom(tx, to, halfReserve)
}

// provenOnAnAccount counts a number through which a change can still be undone, too.
func provenOnAnAccount(app core.App, number string) (bool, error) {
	return store.First(app, store.Column[bool],
		`SELECT EXISTS (SELECT 1 FROM users WHERE phone = ?1 AND phone_verified_at != '' AND deleted_at = '')
		OR EXISTS (SELECT 1 FROM _undo WHERE phone_key = ?1 AND phone_at != '')`, number)
}

func (s *Service) countSMS(tx core.App, to string) error {
	for _, b := range s.smsBudgets(to) {
		count, err := b.counter.Next(tx)
		if err != nil {
			return err
		}
		if s.Config.RateLimits {
			b.log(tx, count)
		}
	}
	return nil
}

func (b smsBudget) log(app core.App, count int64) {
	if count == (b.limit*8+9)/10 {
		app.Logger().Warn("80% of today's SMS budget is spent", "sent", count, b.setting, b.limit)
	}
	switch count {
	case b.limit:
		app.Logger().Error("Today's SMS budget is spent: no more codes go by SMS until midnight UTC", b.setting, b.limit)
	case b.limit - b.reserve:
		app.Logger().Warn("Only the SMS reserve is left: sign-ups are refused until midnight UTC", "sent", count, b.setting, b.limit)
	}
}
