package factor

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// wrongPerHour is an account's budget over all doors and tokens. It is stored,
// and nothing but time renews it: a reset shows only the first step.
const wrongPerHour = 10

// Field is the input that carries a TOTP or a recovery code.
const Field = "mfa_code"

func wrongCode(field, rule string) error {
	return &fault.Error{Code: fault.CodeInvalid, Fields: []fault.Field{{Name: field, Rule: rule}}}
}

// Spend uses up a TOTP or a recovery code, as typed. A wrong one is counted, and
// its error makes store.Tx commit that.
func (s *Service) Spend(tx core.App, userID, typed string) error {
	now := s.now()
	oldest, err := store.First(tx, store.Column[store.Time],
		"SELECT created FROM _wrong_steps WHERE user = ? ORDER BY created DESC LIMIT 1 OFFSET ?", userID, wrongPerHour-1)
	if err != nil {
		return err
	}
	if free := time.Time(oldest).Add(time.Hour); now.Before(free) {
		return fault.Wait(fault.TooManyLogins, free.Sub(now))
	}

	code, spend := phone.Clean(typed), s.spendTOTP
	if len(code) > totpDigits {
		spend = s.spendRecoveryCode
	}
	if ok, err := spend(tx, userID, code); ok || err != nil {
		return err
	}
	if err := store.Exec(tx, "INSERT INTO _wrong_steps (user, created) VALUES (?, ?)", userID, store.Time(now)); err != nil {
		return err
	}
	return store.Keep(wrongCode(Field, "code_invalid"))
}

// Sweep forgets the wrong codes that no longer count.
func (s *Service) Sweep(app core.App) error {
	return store.Sweep(app, "_wrong_steps", "rowid", "created <= ?", store.Time(s.now().Add(-time.Hour)))
}
