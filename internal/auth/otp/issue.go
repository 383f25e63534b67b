package otp

import (
	"cmp"
	"context"
	"strings"

	"github.com/pocketbase/pocketbase/core"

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

	// Decoy, if set, is why nothing is to be sent. The request goes through every check, budget
	// and write, so that the caller cannot tell that no account is behind the destination.
	Decoy Silence

	// Idle marks a resend with no code under way. It uses up none of the codes
	// that the destination is seen to have left, whether or not one is sent.
	Idle bool
}

// Issue stores a message together with its code: the living one again, or a new one in its place.
func (s *Service) Issue(ctx context.Context, tx core.App, req Request) error {
	if err := s.Reachable(req.To); err != nil {
		return err
	}
	if err := s.Allowed(ctx, tx, req.Key); err != nil {
		return err
	}
	if err := s.chargeCaller(ctx, tx); err != nil {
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
	silence, err := s.withheld(tx, req.To)
	if err != nil {
		return err
	}
	withheld := silence != ""
	code, digits, err := s.codeFor(tx, req, withheld)
	if err != nil {
		return err
	}

	// The account's earlier code may have gone somewhere else. Its row stays, or
	// a resend would show that the two destinations share an account. Each session
	// has its own code for a reauth.
	if req.UserID != "" && !withheld {
		err := store.Exec(tx, `UPDATE _codes SET user = '', sealed = NULL, guesses = ? WHERE user = ? AND purpose = ?
			AND (purpose != ? OR scope = ?) AND NOT `+undoes, maxGuesses, req.UserID, req.Purpose, Reauth, req.Scope)
		if err != nil {
			return err
		}
	}
	if err := put(tx, code); err != nil {
		return err
	}
	silence = cmp.Or(req.Decoy, silence)
	decoy := silence != ""
	if !decoy && s.isTestNumber(req.To) {
		silence = TestNumber
	}
	err = store.Exec(tx, "INSERT INTO _code_sends (destination, purpose, idle, decoy, silence, created) VALUES (?, ?, ?, ?, ?, ?)",
		countedAs(req.To), req.Purpose, req.Idle, decoy, silence, store.Time(s.Now()))
	if err != nil || silence != "" {
		return err
	}
	return s.send(tx, outbox.Message{To: req.To, Kind: kindOf(req.Purpose), Locale: req.Locale, Code: digits, CodeID: code.ID, Expires: code.expiresAt})
}

// Notify sends a notice to a phone or an address, if it can be reached and the day's budgets allow.
func (s *Service) Notify(tx core.App, to string, kind compose.Kind, locale string) error {
	if s.isTestNumber(to) || !s.Outbox.Routable(to) {
		return nil
	}
	if room, err := s.roomForNotice(tx, to); err != nil || !room {
		return err
	}
	return s.send(tx, outbox.Message{To: to, Kind: kind, Locale: locale, Expires: s.Now().Add(day)})
}

func (s *Service) send(tx core.App, m outbox.Message) error {
	if isPhone(m.To) {
		if err := s.countSMS(tx, m.To); err != nil {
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
