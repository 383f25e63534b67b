package api

import (
	"context"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/config"
)

// A carrier puts hundreds of people behind one address, so their sign-ins do
// not count against it, within these bounds a minute.
const (
	freeSignInsPerAccount = 3
	freeSignInsFactor     = 20 // times the limit on requests, for an address
)

// Requests is the limit on requests a minute.
type Requests struct {
	*limit.Tries
	byAccount, byAddress *limit.Limiter
}

// NewRequests makes a limit with counts of its own.
func NewRequests(cfg *config.Config, now func() time.Time) *Requests {
	return &Requests{
		Tries:     limit.NewTries(limit.If(cfg.RateLimits, cfg.RequestsPerMinute, time.Minute, now)),
		byAccount: limit.If(cfg.RateLimits, freeSignInsPerAccount, time.Minute, now),
		byAddress: limit.If(cfg.RateLimits, freeSignInsFactor*cfg.RequestsPerMinute, time.Minute, now),
	}
}

// AsGuest runs a request that counts against its address, unless it signs someone in.
func (q *Requests) AsGuest(ctx context.Context, run func() error) error {
	network := audit.CallerOf(ctx).Network()
	end, wait := q.Begin(ctx, network)
	if end == nil {
		return fault.Wait(fault.RateLimited, wait)
	}
	defer func() { end(!q.free(network, audit.CallerOf(ctx).Outcome)) }()
	return run()
}

func (q *Requests) free(network string, outcome audit.Outcome) (ok bool) {
	if outcome.SignedIn {
		_, ok = q.byAccount.Take(outcome.User)
	}
	if ok {
		_, ok = q.byAddress.Take(network)
	}
	return ok
}
