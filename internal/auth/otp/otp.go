// Package otp issues and checks one-time codes.
package otp

import (
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/challenge"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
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
	sealed    []byte // the digits, encrypted, for a resend to repeat
	idle      bool   // it was last asked for by an Idle request
	guesses   int
	createdAt time.Time
	expiresAt time.Time
}

func (c *Code) live(now time.Time) bool {
	return c != nil && c.guesses < maxGuesses && now.Before(c.expiresAt)
}

// Deps is what a Service is built from.
type Deps struct {
	App    core.App
	Config *config.Config
	Key    []byte
	Outbox *outbox.Outbox
	Events *event.Hooks
	Now    func() time.Time
}

// Service holds the rules of codes.
type Service struct {
	Deps
	Challenges *challenge.Service

	byAddress addressLimits
	sealer    cipher.AEAD
}

// New builds the service.
func New(deps Deps) (*Service, error) {
	// These labels are part of the stored format.
	repeatKey, repeatErr := hkdf.Key(sha256.New, deps.Key, nil, "miftah repeat", sha256.Size)
	challengeKey, challengeErr := hkdf.Key(sha256.New, deps.Key, nil, "miftah challenge", 2*sha256.Size)
	sealer, err := newSealer(repeatKey)
	if err := errors.Join(repeatErr, challengeErr, err); err != nil {
		return nil, err
	}
	return &Service{
		Deps: deps, Challenges: challenge.New(challengeKey, deps.Now), byAddress: newAddressLimits(deps.Config, deps.Now), sealer: sealer,
	}, nil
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
	if s.matches(code, guess) {
		return code, s.Outbox.Entered(tx, code.To, code.ID)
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

func (s *Service) matches(code *Code, digits string) bool {
	return hmac.Equal(code.hash, s.hash(code.ID, code.Key, digits))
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
		s.Challenges.Sweep(app),
	)
}
