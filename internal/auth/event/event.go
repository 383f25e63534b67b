// Package event holds the points at which the core asks developers' hooks.
// Each fires inside its operation's transaction, so an error undoes all of it.
package event

import (
	"context"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// Hooks is the set of one app.
type Hooks struct {
	SignUp     hook.Hook[*SignUp]
	SignIn     hook.Hook[*SignIn]
	Claims     hook.Hook[*Claims]
	SendCode   hook.Hook[*SendCode]
	SessionEnd hook.Hook[*SessionEnd]
}

// Base is what every event has.
type Base struct {
	hook.Event
	Context context.Context // carries the audit.Caller
	Tx      core.App
}

// SignUp fires around the first save of an account, at any door.
type SignUp struct {
	Base
	Record *core.Record
}

// SignIn fires around the opening of a session.
type SignIn struct {
	Base
	UserID    string
	SessionID string
	Method    string
	Factors   []string
}

// Claims fires around the signing of a JWT, which gets what Claims holds by then.
type Claims struct {
	Base
	UserID    string
	SessionID string
	Claims    map[string]any
}

// SendCode fires around the issuing of a code. It also fires when no account
// matches and nothing will be sent, or a veto would tell who has an account.
type SendCode struct {
	Base
	To      string
	Purpose string
}

// SessionEnd fires around the end of a session.
type SessionEnd struct {
	Base
	UserID    string
	SessionID string
	Reason    string
}

// Run calls the handlers, with action as the last e.Next(). A handler that
// returns nil without the action having succeeded has vetoed it all the same.
func Run[T hook.Resolver](h *hook.Hook[T], e T, action func() error) error {
	var outcome error = fault.Rejected
	err := h.Trigger(e, func(T) error {
		outcome = action()
		return outcome
	})
	if err != nil {
		return err
	}
	return outcome
}
