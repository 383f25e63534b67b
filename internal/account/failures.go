package account

import (
	"context"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/miftah-auth/miftah/internal/audit"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/fault"
	"github.com/miftah-auth/miftah/internal/limit"
	"github.com/miftah-auth/miftah/internal/user"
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
		nearby:   cfg.Limiter(failuresPerMinute, time.Minute, now),
		anywhere: cfg.Limiter(failuresPerHour, time.Hour, now),
	}
}

// attempt is one try at a password, under every name that it may be for.
type attempt struct {
	*failures
	names   []string
	network string
}

func (f *failures) attempt(ctx context.Context, ids ...user.Identifier) attempt {
	a := attempt{failures: f, network: limit.Network(audit.CallerOf(ctx).IP)}
	for _, id := range ids {
		if name := nameOf(id); !slices.Contains(a.names, name) {
			a.names = append(a.names, name)
		}
	}
	return a
}

// nameOf folds case as SQLite does, in ASCII only, so that two identifiers
// share a counter only if they find the same accounts.
func nameOf(id user.Identifier) string {
	return string(id.Field) + " " + strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}, id.Value)
}

// forgive clears the counters of someone who has just entered a code. An
// unproven phone or email keeps its counter: it may be another person's.
func (f *failures) forgive(ctx context.Context, u *user.User) {
	own := slices.DeleteFunc(u.Identifiers(), func(id user.Identifier) bool {
		return id.Field != user.FieldUsername && !u.Proven(id.Field)
	})
	a := f.attempt(ctx, own...)
	for _, name := range a.names {
		f.nearby.Clear(a.network + " " + name)
		f.anywhere.Clear(name)
	}
}

// blocked is asked before hashing, to spare the work, and again after a right
// password, so that guesses sent in parallel get no more answers than in turn.
func (a attempt) blocked() error {
	return a.each(func(l *limit.Limiter, key string) (time.Duration, bool) { return l.Blocked(key) })
}

// fail counts a wrong password, or refuses it if the budget went meanwhile.
func (a attempt) fail() error {
	if err := a.blocked(); err != nil {
		return err
	}
	return a.each(func(l *limit.Limiter, key string) (time.Duration, bool) {
		wait, ok := l.Take(key)
		return wait, !ok
	})
}

func (a attempt) each(over func(l *limit.Limiter, key string) (time.Duration, bool)) error {
	for _, name := range a.names {
		if wait, is := over(a.nearby, a.network+" "+name); is {
			return fault.Wait(fault.TooManyLogins, wait)
		}
		if wait, is := over(a.anywhere, name); is {
			return fault.Wait(fault.TooManyLogins, wait)
		}
	}
	return nil
}
