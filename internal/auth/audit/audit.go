// Package audit keeps the trail of who did what to whom.
package audit

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Action is what happened. Operators filter on these names, so they never change.
type Action string

// The actions.
const (
	SignUp          Action = "sign_up"
	SignIn          Action = "sign_in"
	SignInFailed    Action = "sign_in_failed"
	CodeFailed      Action = "code_failed" // a wrong code for a reset or a change
	Impersonated    Action = "impersonated"
	SessionEnded    Action = "session_ended"
	TokenTheft      Action = "refresh_token_theft"
	PasswordReset   Action = "password_reset"
	PasswordChanged Action = "password_changed"
	PhoneChanged    Action = "phone_changed"
	EmailChanged    Action = "email_changed"
	FactorAdded     Action = "factor_added"
	FactorRemoved   Action = "factor_removed"
	Undone          Action = "undone" // a reset put the account back as it was
	RoleChanged     Action = "role_changed"
	StatusChanged   Action = "status_changed"
	Banned          Action = "banned"
	Unbanned        Action = "unbanned"
	Deleted         Action = "deleted"
	Restored        Action = "restored"
	Purged          Action = "purged"
	Imported        Action = "imported"
	Exported        Action = "exported"
)

// Anyone can cause a failure, so their rows are rationed and capped.
const (
	failuresPerAddress = 30  // a minute
	failuresPerServer  = 300 // a minute
	failuresKept       = 100_000
	maxDetail          = 600
)

// Entry is one event. Its detail never holds a secret.
type Entry struct {
	Action Action
	User   string // whom it was done to
	Detail string
}

// Trail writes the audit_events collection.
type Trail struct {
	// Observe, if set, hears of every committed entry and every failure.
	Observe func(action Action, api string)

	app       core.App
	retention time.Duration
	now       func() time.Time
	byAddress *limit.Limiter
	byServer  *limit.Limiter
}

// New returns a trail that keeps entries for the given time.
func New(app core.App, retention time.Duration, now func() time.Time) *Trail {
	return &Trail{
		app:       app,
		retention: retention,
		now:       now,
		byAddress: limit.New(failuresPerAddress, time.Minute, now),
		byServer:  limit.New(failuresPerServer, time.Minute, now),
	}
}

// Record stores an entry in the transaction of what it describes.
func (t *Trail) Record(ctx context.Context, tx core.App, entry Entry) error {
	caller := CallerOf(ctx)
	if info := tx.TxInfo(); info != nil && t.Observe != nil {
		info.OnComplete(func(err error) error {
			if err == nil {
				t.Observe(entry.Action, caller.API)
			}
			return nil
		})
	}
	return t.insert(tx, caller, entry)
}

// Failure stores a refused sign-in or a wrong code, unless too many have come lately. It never
// changes the answer that the caller gets.
func (t *Trail) Failure(ctx context.Context, action Action, userID, detail string) {
	caller := CallerOf(ctx)
	if t.Observe != nil {
		t.Observe(action, caller.API)
	}
	if _, ok := t.byAddress.Take(caller.Network()); !ok {
		return
	}
	if _, ok := t.byServer.Take(""); !ok {
		return
	}
	if err := t.insert(t.app, caller, Entry{action, userID, detail}); err != nil {
		t.app.Logger().Error("A failed sign-in could not be audited", "error", err.Error(), "request_id", caller.RequestID)
	}
}

func (t *Trail) insert(app core.App, caller Caller, entry Entry) error {
	actor := caller.Actor
	if entry.Action == SignIn || entry.Action == PasswordReset {
		actor = cmp.Or(actor, entry.User)
	}
	return store.Exec(app,
		`INSERT INTO audit_events (id, created, action, user, actor, detail, api, ip, request_id)
		VALUES (?, ?, ?, ?, ?, substr(?, 1, ?), ?, ?, ?)`,
		core.GenerateDefaultRandomId(), store.Time(t.now()), entry.Action, entry.User, actor,
		entry.Detail, maxDetail, caller.API, caller.IP, caller.RequestID)
}

// Sweep deletes entries past their retention, and the oldest failures over the cap.
func (t *Trail) Sweep() error {
	aged := store.Sweep(t.app, "audit_events", "id", "created < ?", store.Time(t.now().Add(-t.retention)))

	return errors.Join(aged, t.trim(SignInFailed), t.trim(CodeFailed))
}

func (t *Trail) trim(action Action) error {
	cut, err := store.First(t.app, store.Column[string],
		"SELECT created FROM audit_events WHERE action = ? ORDER BY created DESC LIMIT 1 OFFSET ?", action, failuresKept)
	if cut == "" {
		return err
	}
	return store.Sweep(t.app, "audit_events", "id", "action = ? AND created <= ?", action, cut)
}

// Maker is who made an account or last changed its role. It is nil once the trail has forgotten.
func Maker(app core.App, userID string) (*Caller, error) {
	return store.First(app, func(row store.Row) (*Caller, error) {
		c := &Caller{}
		return c, row.Scan(&c.API, &c.Actor)
	}, "SELECT api, actor FROM audit_events WHERE user = ? AND +action IN (?, ?) ORDER BY rowid DESC LIMIT 1", userID, SignUp, RoleChanged)
}
