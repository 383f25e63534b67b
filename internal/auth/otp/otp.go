// Package otp issues and checks one-time codes.
package otp

import (
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	maxGuesses = 5
	day        = 24 * time.Hour
)

// Purpose is what a code is for. Developers' hooks read these names.
type Purpose string

// The purposes.
const (
	Activation  Purpose = "activation"
	Reset       Purpose = "reset"
	SignIn      Purpose = "sign_in"
	Reauth      Purpose = "reauth"
	ChangePhone Purpose = "change_phone"
	ChangeEmail Purpose = "change_email"
)

// Key names the one code that can be live for a destination and purpose.
type Key struct {
	To      string // a stored phone or email
	Purpose Purpose

	// Scope is the class of account that the code speaks for or, for a change, the account's id.
	Scope string
}

// Code is a stored code.
type Code struct {
	Key
	ID     string
	UserID string // empty for a number that has no account yet

	hash      []byte // empty for a decoy, which nothing matches
	guesses   int
	expiresAt time.Time
}

func (c *Code) live(now time.Time) bool {
	return c != nil && c.guesses < maxGuesses && now.Before(c.expiresAt)
}

// Deps is what a Service is built from.
type Deps struct {
	Config *config.Config
	Key    []byte
	Outbox *outbox.Outbox
	Events *event.Hooks
	Now    func() time.Time
}

// Service holds the rules of codes.
type Service struct {
	Deps
	byAddress *limit.Limiter
}

// New builds the service.
func New(deps Deps) *Service {
	return &Service{Deps: deps, byAddress: limit.If(deps.Config.RateLimits, deps.Config.CodesPerAddress, time.Hour, deps.Now)}
}

// Invalid is the one answer to a wrong, dead or unknown code, since any
// difference would tell who has an account.
func Invalid() error {
	return &fault.Error{Code: fault.CodeInvalid, Fields: []fault.Field{{Name: "code", Rule: "code_invalid"}}}
}

// Check tests a guess without spending the code. A wrong guess is counted, and
// its error makes store.Tx commit that.
func (s *Service) Check(tx core.App, key Key, guess string) (*Code, error) {
	code, err := find(tx, key)
	if err != nil {
		return nil, err
	}
	if !code.live(s.Now()) {
		return nil, Invalid()
	}
	if hmac.Equal(code.hash, s.hash(code.ID, key, guess)) {
		return code, nil
	}
	if err := store.Exec(tx, "UPDATE _codes SET guesses = guesses + 1 WHERE id = ?", code.ID); err != nil {
		return nil, err
	}
	return nil, store.Keep(Invalid())
}

// Spend is Check for a code that is to work only this once.
func (s *Service) Spend(tx core.App, key Key, guess string) (*Code, error) {
	code, err := s.Check(tx, key, guess)
	if err != nil {
		return nil, err
	}
	return code, store.Exec(tx, "DELETE FROM _codes WHERE id = ?", code.ID)
}

func (s *Service) hash(id string, key Key, digits string) []byte {
	// A code that was sent as a JSON number has lost its leading zeros.
	digits = strings.Repeat("0", max(s.Config.CodeLength-len(digits), 0)) + digits

	mac := hmac.New(sha256.New, s.Key)
	mac.Write([]byte(strings.Join([]string{id, key.To, string(key.Purpose), key.Scope, digits}, "\x00")))
	return mac.Sum(nil)
}

// Sweep deletes what no budget or resend needs any more.
func (s *Service) Sweep(app core.App) error {
	cut := s.Now().Add(-day)
	return errors.Join(
		store.Sweep(app, "_codes", "id", "expires_at < ?", store.Time(cut)),
		store.Sweep(app, "_code_sends", "rowid", "created < ?", store.Time(cut)),
		store.Exec(app, "DELETE FROM _counters WHERE name >= ? AND name < ?", smsCounterPrefix, smsCounter(cut)),
	)
}
