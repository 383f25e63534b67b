package account

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/text/email"
)

const (
	failuresPerMinute = 5  // for an identifier, from one address
	failuresPerHour   = 50 // for an identifier, from all addresses
)

// failures counts wrong passwords, over all doors together. A right password
// clears nothing: it may belong to another account with the same identifier.
type failures struct {
	nearby   *limit.Limiter
	anywhere *limit.Limiter
}

func newFailures(cfg *config.Config, now func() time.Time) *failures {
	return &failures{
		nearby:   limit.If(cfg.RateLimits, failuresPerMinute, time.Minute, now),
		anywhere: limit.If(cfg.RateLimits, failuresPerHour, time.Hour, now),
	}
}

// attempt is one try at a password. What was typed may read as several
// identifiers, and each has a budget of its own.
type attempt struct {
	*failures
	network string

	open    []user.Identifier // those that may still be tried
	refusal error             // why another may not
}

// begin refuses, before any hashing, if no identifier has budget left. One that
// has is enough, or a reset would not free a phone that also reads as a username.
func (f *failures) begin(ctx context.Context, ids []user.Identifier) (attempt, error) {
	a := attempt{failures: f, network: audit.CallerOf(ctx).Network()}
	for _, id := range ids {
		if err := a.blocked(id); err != nil {
			a.refusal = cmp.Or(a.refusal, err)
		} else if !slices.Contains(a.open, id) {
			a.open = append(a.open, id)
		}
	}
	if len(a.open) == 0 {
		return a, a.refusal
	}
	return a, nil
}

// blocked is asked again after a right password, so that guesses sent in
// parallel get no more answers than in turn.
func (a attempt) blocked(id user.Identifier) error {
	wait, is := a.nearby.Blocked(a.network + " " + nameOf(id))
	if !is {
		wait, is = a.anywhere.Blocked(nameOf(id))
	}
	if is {
		return fault.Wait(fault.TooManyLogins, wait)
	}
	return nil
}

// fail counts a wrong password. It refuses if any identifier had no budget for it.
func (a attempt) fail() error {
	refusal := a.refusal
	for _, id := range a.open {
		refusal = cmp.Or(refusal, a.count(id))
	}
	return refusal
}

func (a attempt) count(id user.Identifier) error {
	if err := a.blocked(id); err != nil {
		return err
	}
	wait, ok := a.nearby.Take(a.network + " " + nameOf(id))
	if ok {
		wait, ok = a.anywhere.Take(nameOf(id))
	}
	if !ok {
		return fault.Wait(fault.TooManyLogins, wait)
	}
	return nil
}

// forgive clears the counters of someone who has just entered a code, but for
// those that may guard another account.
func (s *Service) forgive(ctx context.Context, u *user.User) {
	for _, id := range u.Identifiers() {
		if id.Field != user.FieldUsername && !u.Proven(id.Field) {
			continue
		}
		if id.Field == user.FieldPhone { // no SMS may help against an admin
			if admins, err := user.With(s.App, id, user.Admins); err != nil || len(admins) > 0 {
				continue
			}
		}
		s.failures.nearby.Clear(audit.CallerOf(ctx).Network() + " " + nameOf(id))
		s.failures.anywhere.Clear(nameOf(id))
	}
}

// nameOf folds case as SQLite does, in ASCII only, so that two identifiers
// share a counter only if they find the same accounts.
func nameOf(id user.Identifier) string {
	if id.Field == user.FieldEmail {
		id.Value = email.Key(id.Value)
	}
	return string(id.Field) + " " + strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}, id.Value)
}
