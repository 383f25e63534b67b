package hooks

import (
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// These put the core's events in their public form, so that the core can change and this package need not.

func eventOf(e *event.Base) Event {
	caller := audit.CallerOf(e.Context)
	return Event{App: e.Tx, API: caller.API, IP: caller.IP, Request: caller.Request}
}

func (a *App) relaySignUp(e *event.SignUp) error {
	public := &SignUpEvent{Event: eventOf(&e.Base), Record: e.Record}
	return a.signUp.Trigger(public, func(*SignUpEvent) error { return e.Next() })
}

func (a *App) relaySendCode(e *event.SendCode) error {
	public := &SendCodeEvent{Event: eventOf(&e.Base), To: e.To, Purpose: e.Purpose}
	return a.sendCode.Trigger(public, func(*SendCodeEvent) error { return e.Next() })
}

func (a *App) relaySignIn(e *event.SignIn) error {
	if a.signIn.Length() == 0 { // spares the query
		return e.Next()
	}
	record, err := e.Tx.FindRecordById(user.Collection, e.UserID)
	if err != nil {
		return err
	}
	public := &SignInEvent{Event: eventOf(&e.Base), Record: record, SessionID: e.SessionID, Method: e.Method, Factors: e.Factors}
	return a.signIn.Trigger(public, func(*SignInEvent) error { return e.Next() })
}

func (a *App) relaySessionEnd(e *event.SessionEnd) error {
	if a.sessionEnd.Length() == 0 {
		return e.Next()
	}
	record, err := e.Tx.FindRecordById(user.Collection, e.UserID)
	if err != nil {
		return err
	}
	public := &SessionEndEvent{Event: eventOf(&e.Base), Record: record, SessionID: e.SessionID, Reason: e.Reason}
	return a.sessionEnd.Trigger(public, func(*SessionEndEvent) error { return e.Next() })
}
