package account

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"

	validation "github.com/pocketbase/ozzo-validation/v4"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// innermost runs after developers' record hooks, so that what they set obeys the rules too.
const innermost = 90

// bindRecords holds every save of a users record to the rules, whether it
// comes from an API, the dashboard or a developer's code.
func (s *Service) bindRecords() {
	s.App.OnRecordCreate(user.Collection).Bind(&hook.Handler[*core.RecordEvent]{Priority: innermost, Func: s.onCreate})
	s.App.OnRecordUpdate(user.Collection).Bind(&hook.Handler[*core.RecordEvent]{Priority: innermost, Func: s.onUpdate})
	s.App.OnRecordDelete(user.Collection).Bind(&hook.Handler[*core.RecordEvent]{Priority: innermost, Func: s.onDelete})
	s.App.OnRecordValidate(user.Collection).Bind(&hook.Handler[*core.RecordEvent]{Priority: innermost, Func: validateChanges})
}

func (s *Service) onCreate(e *core.RecordEvent) error {
	ctx := audit.ContextOf(e)
	if err := s.settlePassword(ctx, e.App, e.Record); err != nil {
		return err
	}
	return store.InEventTx(e, func(tx core.App) error {
		number, err := store.UserNumbers.Next(tx)
		if err != nil {
			return err
		}
		settle := func() error {
			u := user.FromRecord(e.Record)
			u.Number = number
			return s.settle(tx, e.Record, &user.User{}, u, false)
		}
		if err := settle(); err != nil {
			return err
		}

		signUp := &event.SignUp{Base: event.Base{Context: ctx, Tx: tx}, Record: e.Record}
		return event.Run(&s.Events.SignUp, signUp, func() error {
			if err := settle(); err != nil { // again, for what a hook has set
				return err
			}
			if err := e.Next(); err != nil {
				return err
			}
			u := user.FromRecord(e.Record)
			e.Record.SetRaw(savedKey, u)
			if err := s.Feed.Created(ctx, tx, u.ID); err != nil {
				return err
			}
			if err := s.endRights(ctx, tx, &user.User{}, u); err != nil {
				return err
			}
			return s.Audit.Record(ctx, tx, audit.Entry{Action: audit.SignUp, User: u.ID, Detail: string(u.Role)})
		})
	})
}

func (s *Service) onUpdate(e *core.RecordEvent) error {
	ctx := audit.ContextOf(e)
	if err := s.settlePassword(ctx, e.App, e.Record); err != nil {
		return err
	}
	return store.InEventTx(e, func(tx core.App) error {
		before, err := user.ByID(tx, e.Record.Id)
		if before == nil {
			return cmp.Or(err, sql.ErrNoRows)
		}
		base, ok := e.Record.GetRaw(savedKey).(*user.User)
		if !ok {
			base = user.FromRecord(e.Record.Original())
		}
		after := user.FromRecord(e.Record)
		after.Rebase(base, before)
		after.Number = before.Number

		if err := s.settle(tx, e.Record, before, after, base.Proven(user.FieldEmail)); err != nil {
			return err
		}
		if err := e.Next(); err != nil {
			return err
		}
		saved := user.FromRecord(e.Record)
		e.Record.SetRaw(savedKey, saved)
		if err := s.Feed.Changed(ctx, tx, before, saved); err != nil {
			return err
		}
		if before.TwoStep && !after.TwoStep && !e.Record.GetBool(fromCoreKey) {
			if err := s.dropFactors(ctx, tx, after); err != nil {
				return err
			}
		}
		return s.followUp(ctx, tx, before, after)
	})
}

func (s *Service) onDelete(e *core.RecordEvent) error {
	ctx := audit.ContextOf(e)
	return store.InEventTx(e, func(tx core.App) error {
		u := user.FromRecord(e.Record)
		if err := s.wipe(ctx, tx, u.ID, session.ReasonAccount); err != nil {
			return err
		}
		gone := *u
		gone.DeletedAt = s.Now()
		if err := s.tellOfChange(ctx, tx, u, &gone); err != nil {
			return err
		}
		if err := e.Next(); err != nil {
			return err
		}
		if err := s.Feed.Purged(ctx, tx, u); err != nil || u.Status == user.Pending {
			return err
		}
		return s.Audit.Record(ctx, tx, audit.Entry{Action: audit.Purged, Detail: "account " + u.ID})
	})
}

// settle puts an account into its stored form and writes that to its record.
// wasVerified is what the record's verified switch showed before the edit.
func (s *Service) settle(tx core.App, record *core.Record, before, u *user.User, wasVerified bool) error {
	u.Role = cmp.Or(u.Role, user.RoleUser)
	u.Status = cmp.Or(u.Status, user.Active)
	u.Locale = cmp.Or(u.Locale, user.DefaultLocale)
	u.IsSuper = u.IsSuper && u.IsAdmin()
	if u.Email = strings.ToLower(strings.TrimSpace(u.Email)); u.Email != before.Email {
		u.Email = email.Clean(u.Email)
	}
	u.Username = strings.TrimSpace(u.Username)

	if !record.GetBool(fromCoreKey) {
		if err := s.settleTyped(tx, before, u, wasVerified, record.Verified()); err != nil {
			return err
		}
	}
	if u.Phone == "" {
		u.Clear(user.FieldPhone)
	}
	if u.Email == "" {
		u.Clear(user.FieldEmail)
	}
	u.EmailKey = user.EmailKeyOf(u.Email)
	u.WasActive = u.Status == user.Pending && (before.WasActive || before.ID != "" && before.Status != user.Pending)
	u.NotePassedOver(before)
	u.CopyTo(record)
	record.SetVerified(u.Proven(user.FieldEmail))
	return nil
}

// settleTyped is for edits that came through no operation of ours.
func (s *Service) settleTyped(tx core.App, before, u *user.User, wasVerified, verified bool) error {
	if u.Phone != before.Phone && u.Phone != "" {
		number, err := phone.Parse(u.Phone, "")
		if err != nil {
			return validation.Errors{string(user.FieldPhone): validation.NewError("validation_invalid_phone", "The "+err.Error()+".")}
		}
		u.Phone = number.E164
	}

	if u.TwoStep && !before.TwoStep {
		return validation.Errors{user.FieldTwoStep: validation.NewError("validation_owner_only", "Only its owner can switch this on, by adding a factor.")}
	}

	// The unique indexes know an address in one spelling only.
	if u.Email != "" && u.Status != user.Pending && !u.IsDeleted() && (u.Email != before.Email || before.IsDeleted() || before.Status == user.Pending) {
		others, err := user.With(tx, user.Email(u.Email), u.Class())
		if err != nil {
			return err
		}
		if slices.ContainsFunc(others, func(o *user.User) bool { return o.ID != u.ID && o.Status != user.Pending }) {
			return validation.Errors{string(user.FieldEmail): validation.NewError("validation_not_unique", "Value must be unique.")}
		}
	}

	// A proof is of the old value, unless the edit brings a new one.
	if u.Phone != before.Phone && u.PhoneProvenAt.Equal(before.PhoneProvenAt) {
		u.PhoneProvenAt = time.Time{}
	}
	if u.EmailProvenAt.Equal(before.EmailProvenAt) {
		switch {
		case verified && !wasVerified:
			u.EmailProvenAt = s.Now()
		case u.Email != before.Email, wasVerified && !verified:
			u.EmailProvenAt = time.Time{}
		}
	}
	return nil
}

// settlePassword hashes again a password that was set as plain text, since
// PocketBase's own hashing knows neither our cost nor our rule for long ones.
func (s *Service) settlePassword(ctx context.Context, app core.App, record *core.Record) error {
	value, ok := record.GetRaw(core.FieldNamePassword).(*core.PasswordFieldValue)
	if !ok || value.Plain == "" {
		return nil
	}
	refusal := s.guessable(value.Plain)
	if !app.IsTransactional() {
		refusal = s.acceptable(ctx, value.Plain)
	}
	if refusal != nil {
		return validation.Errors{core.FieldNamePassword: validation.NewError("validation_common_password", "This password is too common or too easy to guess.")}
	}
	hash, err := s.hash(ctx, value.Plain)
	if err != nil {
		return err
	}
	record.SetRaw(core.FieldNamePassword, &core.PasswordFieldValue{Plain: value.Plain, Hash: hash})
	return nil
}
