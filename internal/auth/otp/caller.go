package otp

import (
	"context"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/config"
)

// solvedFactor is how many times more codes an address gets by solving challenges.
const solvedFactor = 10

// ReasonAddress marks a refusal by the limit per address alone, which a solved challenge may lift.
const ReasonAddress = "address"

// addressLimits count an address's codes: all of them, and those without a solved challenge.
type addressLimits struct{ all, unsolved *limit.Limiter }

func newAddressLimits(cfg *config.Config, now func() time.Time) addressLimits {
	return addressLimits{
		all:      limit.If(cfg.RateLimits, solvedFactor*cfg.CodesPerAddress, time.Hour, now),
		unsolved: limit.If(cfg.RateLimits, cfg.CodesPerAddress, time.Hour, now),
	}
}

// limitsOn gives the limits that a caller's request counts under, or refuses it for want of a challenge.
func (s *Service) limitsOn(caller audit.Caller, solved bool) ([]*limit.Limiter, error) {
	switch {
	case solved:
		return []*limit.Limiter{s.byAddress.all}, nil
	case s.Config.Challenge && caller.Session == "":
		return nil, fault.ChallengeRequired
	}
	return []*limit.Limiter{s.byAddress.unsolved, s.byAddress.all}, nil
}

// callerWait is how long the caller's address must wait for a code. It spends nothing.
func (s *Service) callerWait(ctx context.Context, tx core.App) (wait time.Duration, err error) {
	caller := audit.CallerOf(ctx)
	solved, err := s.Challenges.Check(tx, caller.Challenge)
	if err != nil {
		return 0, err
	}
	limits, err := s.limitsOn(caller, solved)
	for _, l := range limits {
		blockedFor, _ := l.Blocked(caller.Network())
		wait = max(wait, blockedFor)
	}
	return wait, err
}

// chargeCaller spends the caller's challenge and one of its address's codes, if tx commits.
func (s *Service) chargeCaller(ctx context.Context, tx core.App) error {
	caller := audit.CallerOf(ctx)
	solved, err := s.Challenges.Spend(tx, caller.Challenge)
	if err != nil {
		return err
	}
	limits, err := s.limitsOn(caller, solved)
	for _, l := range limits {
		if wait, ok := l.Take(caller.Network()); !ok {
			return fault.Wait(fault.TooManyCodes, wait)
		}
		tx.TxInfo().OnComplete(func(err error) error {
			if err != nil {
				l.Refund(caller.Network())
			}
			return nil
		})
	}
	return err
}
