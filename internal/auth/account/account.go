// Package account holds the rules of accounts: signing up and in, proving a
// phone or an email, passwords, and what follows from each change. Every door
// calls it, and it knows nothing of HTTP.
package account

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"golang.org/x/text/unicode/norm"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/feed"
	"github.com/miftah-auth/miftah/internal/auth/notice"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/config"
)

// The lengths of a password, in characters.
const (
	MinPassword = 8    // in every contract
	MaxPassword = 1024 // where a contract sets no limit
)

// Deps is what a Service is built from.
type Deps struct {
	App       core.App
	Config    *config.Config
	Passwords *password.Pool
	Sessions  *session.Service
	Codes     *otp.Service
	Factors   *factor.Service
	Notices   *notice.Service
	Audit     *audit.Trail
	Feed      *feed.Feed
	Events    *event.Hooks
	Now       func() time.Time
}

// Service is the account core.
type Service struct {
	Deps
	failures *failures
	guesses  *guesses
}

// New builds the service and binds its rules to every save of a users record.
func New(deps Deps) *Service {
	s := &Service{Deps: deps, failures: newFailures(deps.Config, deps.Now), guesses: newGuesses(deps.Config, deps.Now)}
	s.bindRecords()
	return s
}

// verify tries a password as typed, and then as other keyboards would have sent
// it: أ is one character on some, and ا with a combining hamza on others.
func (s *Service) verify(ctx context.Context, hash, plain string) (result password.Result, err error) {
	forms := []string{plain, norm.NFC.String(plain), norm.NFD.String(plain)}
	for i, form := range forms {
		if slices.Contains(forms[:i], form) {
			continue
		}
		if result, err = s.Passwords.Verify(ctx, hash, form); err != nil || result.OK {
			break
		}
	}
	return result, busy(err)
}

func busy(err error) error {
	if errors.Is(err, password.ErrBusy) {
		return fault.Wait(fault.ServerBusy, 5*time.Second)
	}
	return err
}

// errStale means that what was read before hashing had changed by the time of
// the transaction, so the operation starts again.
var errStale = errors.New("the account changed meanwhile")

func retryStale[T any](attempt func() (T, error)) (T, error) {
	for range 4 {
		if value, err := attempt(); !errors.Is(err, errStale) {
			return value, err
		}
	}
	var zero T
	return zero, fault.Wait(fault.ServerBusy, time.Second)
}
