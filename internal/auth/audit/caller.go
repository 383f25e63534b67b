package audit

import (
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/limit"
)

// Caller is who started an operation, and through which door.
type Caller struct {
	API       string // an API's name, or one of the doors below; empty for a developer's own code
	IP        string
	RequestID string
	UserAgent string

	// Actor is the signed-in account's id, or "superuser:" and an email.
	Actor   string
	Session string

	// Challenge is the solved proof of work that came with the request, unchecked.
	Challenge string

	// SecondStep is the mfa_code that came with the request, and Bearer its token, both unchecked.
	SecondStep string
	Bearer     string

	// Outcome is filled in by the core.
	Outcome Outcome

	// Request is handed on to developers' hooks. It is nil outside HTTP.
	Request *core.RequestEvent
}

// IsOperator reports whether the caller runs the server: the dashboard, a command or a developer's code.
func (c Caller) IsOperator() bool { return c.API == "" || c.API == DoorDashboard || c.API == DoorCLI }

// Outcome is what a door learns of an operation without reading its reply.
type Outcome struct {
	User     string // the account whose secret fitted, or that was made
	Session  string // the session that was given tokens
	SignedIn bool   // to an account that was there before
}

// Report tells the context's caller an outcome, once the transaction has committed.
func Report(ctx context.Context, tx core.App, outcome Outcome) {
	caller, ok := ctx.Value(callerKey{}).(*Caller)
	if !ok {
		return
	}
	if !tx.IsTransactional() {
		caller.Outcome = outcome
		return
	}
	tx.TxInfo().OnComplete(func(err error) error {
		if err == nil {
			caller.Outcome = outcome
		}
		return nil
	})
}

// SpeakFor makes the rest of an operation count as that of the door at which it began.
func SpeakFor(ctx context.Context, api string) {
	if caller, ok := ctx.Value(callerKey{}).(*Caller); ok {
		caller.API = api
	}
}

// Network is what a limit per address counts the caller under.
func (c Caller) Network() string { return limit.Network(c.IP) }

// The doors that are not one of the APIs.
const (
	DoorPocketBase = "pocketbase"
	DoorDashboard  = "dashboard"
	DoorCLI        = "cli"
	DoorCron       = "cron"
)

type callerKey struct{}

// recordKey has the prefix that PocketBase never exports.
const recordKey = "@pbInternalMiftahCaller"

// With puts the caller in a context.
func With(ctx context.Context, caller *Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

// CallerOf gives the context's caller, or an empty one.
func CallerOf(ctx context.Context) Caller {
	if caller, ok := ctx.Value(callerKey{}).(*Caller); ok {
		return *caller
	}
	return Caller{}
}

// Attach names the caller of a record's next save or deletion, for PocketBase's
// own routes, which do not pass the request's context on.
func Attach(record *core.Record, caller *Caller) {
	record.SetRaw(recordKey, caller)
}

// ContextOf gives a record event's context, with the attached caller if there is one.
func ContextOf(e *core.RecordEvent) context.Context {
	if caller, ok := e.Record.GetRaw(recordKey).(*Caller); ok {
		return With(e.Context, caller)
	}
	return e.Context
}
