package otp

import (
	"context"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// asked is one request for a code that was not refused.
type asked struct {
	purpose     Purpose
	idle, decoy bool
	at          time.Time
}

// ledger is a destination's requests of the last day, the newest first.
type ledger []asked

// countedAs is the same for every spelling of a destination.
func countedAs(to string) string {
	if isPhone(to) {
		return to
	}
	return email.Key(to)
}

func (s *Service) ledgerOf(tx core.App, to string) (ledger, error) {
	return store.All(tx, func(row store.Row) (a asked, err error) {
		err = row.Scan((*string)(&a.purpose), &a.idle, &a.decoy, (*store.Time)(&a.at))
		return a, err
	}, "SELECT purpose, idle, decoy, created FROM _code_sends WHERE destination = ? AND created > ? ORDER BY created DESC",
		countedAs(to), store.Time(s.Now().Add(-day)))
}

func (l ledger) without(drop func(asked) bool) ledger {
	return slices.DeleteFunc(slices.Clone(l), drop)
}

// untilRoom is how long until fewer than allowed of the requests are in the window.
func (l ledger) untilRoom(allowed int, window time.Duration, now time.Time) time.Duration {
	if len(l) < allowed {
		return 0
	}
	return l[allowed-1].at.Add(window).Sub(now)
}

func (s *Service) destinationWait(l ledger) time.Duration {
	if !s.Config.RateLimits {
		return 0
	}
	return max(l.untilRoom(s.Config.CodesPerHour, time.Hour, s.Now()), l.untilRoom(s.Config.CodesPerDay, day, s.Now()))
}

// Allowed checks the challenge, the cooldown and every budget, and spends
// nothing. None of them depends on whether an account exists.
func (s *Service) Allowed(ctx context.Context, tx core.App, key Key) error {
	addressWait, err := s.callerWait(ctx, tx)
	if err != nil {
		return err
	}
	recent, err := s.ledgerOf(tx, key.To)
	if err != nil {
		return err
	}

	wait := s.destinationWait(recent.without(func(a asked) bool { return a.idle }))
	samePurpose := recent.without(func(a asked) bool { return a.purpose != key.Purpose })
	if cooldown := samePurpose.untilRoom(1, s.Config.CodeCooldown, s.Now()); cooldown > 0 {
		return fault.Wait(fault.CodeCooldown, max(cooldown, wait))
	}

	dailyWait, err := s.dailyWait(tx, key)
	if err != nil {
		return err
	}
	switch wait = max(wait, dailyWait); {
	case wait > 0:
		return fault.Wait(fault.TooManyCodes, max(wait, addressWait))
	case addressWait > 0:
		return &fault.Error{Code: fault.TooManyCodes, Reason: ReasonAddress, RetryAfter: addressWait}
	}
	return nil
}

// withheld checks the two budgets that do depend on who has an account, and so
// stop a code without a word: the destination's, with the Idle requests that
// did send one, and the reserve.
func (s *Service) withheld(tx core.App, to string) (Silence, error) {
	recent, err := s.ledgerOf(tx, to)
	if err != nil || s.destinationWait(recent.without(func(a asked) bool { return a.decoy })) > 0 {
		return DestinationLimit, err
	}
	if open, err := s.smsRoom(tx, to, noReserve); err != nil || open {
		return "", err
	}
	if proven, err := provenOnAnAccount(tx, to); err != nil || proven {
		return "", err
	}
	return OnlyReserve, nil
}
