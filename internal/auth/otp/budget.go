package otp

import (
	"context"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const smsCounterPrefix = "sms "

func smsCounter(at time.Time) store.Counter {
	return store.Counter(smsCounterPrefix + at.UTC().Format(time.DateOnly))
}

type sent struct {
	purpose Purpose
	at      time.Time
}

// Allowed checks the cooldown and every budget, and spends nothing. None of
// them depends on whether an account exists.
func (s *Service) Allowed(ctx context.Context, tx core.App, key Key) error {
	now := s.Now()
	recent, err := store.All(tx, func(row store.Row) (m sent, err error) {
		err = row.Scan((*string)(&m.purpose), (*store.Time)(&m.at))
		return m, err
	}, "SELECT purpose, created FROM _code_sends WHERE destination = ? AND created > ? ORDER BY created DESC",
		key.To, store.Time(now.Add(-day)))
	if err != nil {
		return err
	}

	var wait time.Duration
	if s.Config.RateLimits {
		wait = max(untilRoom(recent, s.Config.CodesPerHour, time.Hour, now), untilRoom(recent, s.Config.CodesPerDay, day, now))
	}
	samePurpose := slices.DeleteFunc(recent, func(m sent) bool { return m.purpose != key.Purpose })
	if cooldown := untilRoom(samePurpose, 1, s.Config.CodeCooldown, now); cooldown > 0 {
		return fault.Wait(fault.CodeCooldown, max(cooldown, wait))
	}

	if isPhone(key.To) && !s.isTestNumber(key.To) {
		daily, err := s.dailyWait(tx)
		if err != nil {
			return err
		}
		wait = max(wait, daily)
	}
	if byAddress, blocked := s.byAddress.Blocked(audit.CallerOf(ctx).Network()); blocked {
		wait = max(wait, byAddress)
	}
	if wait > 0 {
		return fault.Wait(fault.TooManyCodes, wait)
	}
	return nil
}

// untilRoom is how long until fewer than allowed of the sends, newest first, are in the window.
func untilRoom(sends []sent, allowed int, window time.Duration, now time.Time) time.Duration {
	if len(sends) < allowed {
		return 0
	}
	return sends[allowed-1].at.Add(window).Sub(now)
}

func (s *Service) takeForAddress(ctx context.Context, tx core.App) error {
	network := audit.CallerOf(ctx).Network()
	if wait, ok := s.byAddress.Take(network); !ok {
		return fault.Wait(fault.TooManyCodes, wait)
	}
	tx.TxInfo().OnComplete(func(err error) error {
		if err != nil {
			s.byAddress.Refund(network)
		}
		return nil
	})
	return nil
}

// dailyWait is the time until midnight UTC once the server's SMS budget is spent, else zero.
func (s *Service) dailyWait(tx core.App) (time.Duration, error) {
	if !s.Config.RateLimits {
		return 0, nil
	}
	now := s.Now()
	count, err := smsCounter(now).Value(tx)
	if err != nil || count < int64(s.Config.SMSDailyLimit) {
		return 0, err
	}
	return now.Truncate(day).Add(day).Sub(now), nil
}

func (s *Service) countSMS(tx core.App) error {
	count, err := smsCounter(s.Now()).Next(tx)
	if err != nil || !s.Config.RateLimits {
		return err
	}
	budget := int64(s.Config.SMSDailyLimit)
	if count == (budget*8+9)/10 {
		tx.Logger().Warn("80% of today's SMS budget is spent", "sent", count, "MIFTAH_SMS_DAILY_LIMIT", budget)
	}
	if count == budget {
		tx.Logger().Error("Today's SMS budget is spent: no more codes go by SMS until midnight UTC", "MIFTAH_SMS_DAILY_LIMIT", budget)
	}
	return nil
}
