package otp

import (
	"context"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/security"

	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Request asks for a code.
type Request struct {
	Key
	UserID string
	Locale string

	// Decoy goes through every check, budget and write but sends nothing, so
	// that the caller cannot tell that no account is behind the destination.
	Decoy bool
}

// Issue stores a new code, in place of the old one, together with its message.
func (s *Service) Issue(ctx context.Context, tx core.App, req Request) error {
	if err := s.Reachable(req.To); err != nil {
		return err
	}
	if err := s.Allowed(ctx, tx, req.Key); err != nil {
		return err
	}
	if err := s.takeForAddress(ctx, tx); err != nil {
		return err
	}
	e := &event.SendCode{Base: event.Base{Context: ctx, Tx: tx}, To: req.To, Purpose: string(req.Purpose)}
	return event.Run(&s.Events.SendCode, e, func() error { return s.issue(tx, req) })
}

// Reachable refuses a number to which no code can be sent.
func (s *Service) Reachable(to string) error {
	if s.isTestNumber(to) || s.Outbox.Routable(to) {
		return nil
	}
	return &fault.Error{Code: fault.PhoneUnreachable, Fields: []fault.Field{{Name: "phone", Rule: "unreachable"}}}
}

func (s *Service) issue(tx core.App, req Request) error {
	now := s.Now()
	id, expires := core.GenerateDefaultRandomId(), now.Add(s.Config.CodeTTL)
	digits, fixed := s.Config.TestNumbers[req.To]
	if !fixed {
		digits = security.RandomStringWithAlphabet(s.Config.CodeLength, "0123456789")
	}
	hash := s.hash(id, req.Key, digits)
	if req.Decoy {
		hash = []byte{}
	}

	// The account's earlier code may have gone somewhere else. Its row stays, or
	// a resend would show that the two destinations share an account.
	if req.UserID != "" {
		err := store.Exec(tx, "UPDATE _codes SET user = '', guesses = ? WHERE user = ? AND purpose = ?", maxGuesses, req.UserID, req.Purpose)
		if err != nil {
			return err
		}
	}
	err := store.Exec(tx,
		"INSERT OR REPLACE INTO _codes (id, destination, purpose, scope, user, hash, created, expires_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
		id, req.To, req.Purpose, req.Scope, req.UserID, hash, store.Time(now), store.Time(expires))
	if err != nil {
		return err
	}
	err = store.Exec(tx, "INSERT INTO _code_sends (destination, purpose, created) VALUES (?, ?, ?)", req.To, req.Purpose, store.Time(now))
	if err != nil || req.Decoy || fixed {
		return err
	}
	return s.send(tx, outbox.Message{To: req.To, Kind: kindOf(req.Purpose), Locale: req.Locale, Code: digits, CodeID: id, Expires: expires})
}

// Notify sends a notice to a phone or an address, if it can be reached and the day's budget allows.
func (s *Service) Notify(tx core.App, to string, kind compose.Kind, locale string) error {
	if s.isTestNumber(to) || !s.Outbox.Routable(to) {
		return nil
	}
	if isPhone(to) {
		if wait, err := s.dailyWait(tx); err != nil || wait > 0 {
			return err
		}
	}
	return s.send(tx, outbox.Message{To: to, Kind: kind, Locale: locale, Expires: s.Now().Add(day)})
}

func (s *Service) send(tx core.App, m outbox.Message) error {
	if isPhone(m.To) {
		if err := s.countSMS(tx); err != nil {
			return err
		}
	}
	return s.Outbox.Enqueue(tx, m)
}

func kindOf(purpose Purpose) outbox.Kind {
	switch purpose {
	case Activation:
		return compose.KindActivation
	case Reset:
		return compose.KindReset
	case SignIn, Reauth:
		return compose.KindSignIn
	default:
		return compose.KindChange
	}
}

func (s *Service) isTestNumber(to string) bool {
	_, ok := s.Config.TestNumbers[to]
	return ok
}

func isPhone(to string) bool { return !strings.Contains(to, "@") }
