package account

import (
	"time"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
)

// guesses counts a signed-in caller's tries at their own password, or a stolen
// token could guess at leisure. Each session has the budget of a login, so that
// neither a stranger nor a thief's session can lock the owner's out.
type guesses struct {
	perMinute, perHour, perAccount *limit.Limiter
	now                            func() time.Time
}

func newGuesses(cfg *config.Config, now func() time.Time) *guesses {
	return &guesses{
		perMinute:  limit.If(cfg.RateLimits, failuresPerMinute, time.Minute, now),
		perHour:    limit.If(cfg.RateLimits, failuresPerHour, time.Hour, now),
		perAccount: limit.If(cfg.RateLimits, 2*failuresPerHour, time.Hour, now),
		now:        now,
	}
}

// take counts a try before it is judged, so that parallel ones get no more answers.
func (g *guesses) take(id *session.Identity) (refund func(), err error) {
	key := id.Session.ID

	// A thief who has linked a provider can open sessions at will. Those opened
	// since the guessing began, and not by password, bring no budget of their own.
	wait, spent := g.perAccount.Blocked(id.User.ID)
	if began := g.now().Add(wait - time.Hour); spent && id.Session.Method != session.ByPassword && !id.Session.Created.Before(began) {
		return nil, fault.Wait(fault.TooManyLogins, wait)
	}

	if wait, ok := g.perMinute.Take(key); !ok {
		return nil, fault.Wait(fault.TooManyLogins, wait)
	}
	if wait, ok := g.perHour.Take(key); !ok {
		return nil, fault.Wait(fault.TooManyLogins, wait)
	}
	_, counted := g.perAccount.Take(id.User.ID)
	return func() {
		g.perMinute.Refund(key)
		g.perHour.Refund(key)
		if counted {
			g.perAccount.Refund(id.User.ID)
		}
	}, nil
}
