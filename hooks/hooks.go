// Package hooks is how Go code extends Miftah: events around sign-up, sign-in,
// codes and sessions, SMS senders, and middlewares for routes of your own.
//
// The events work as PocketBase's do. A handler calls e.Next() to go on, and
// returns an error, such as [Reject], to veto. See docs/guides/extending.md.
package hooks

import (
	"github.com/pocketbase/pocketbase"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/server"
)

// App is a PocketBase app with Miftah on it.
type App struct {
	*pocketbase.PocketBase

	server     *server.Server
	signUp     hook.Hook[*SignUpEvent]
	signIn     hook.Hook[*SignInEvent]
	claims     hook.Hook[*ClaimsEvent]
	sendCode   hook.Hook[*SendCodeEvent]
	sessionEnd hook.Hook[*SessionEndEvent]
}

// New makes the app. Bind your hooks, then call Start.
func New() *App { return wrap(server.New(server.Options{})) }

func wrap(s *server.Server) *App {
	a := &App{PocketBase: s.PocketBase, server: s}
	s.Events.SignUp.BindFunc(a.relaySignUp)
	s.Events.SignIn.BindFunc(a.relaySignIn)
	s.Events.Claims.BindFunc(a.relayClaims)
	s.Events.SendCode.BindFunc(a.relaySendCode)
	s.Events.SessionEnd.BindFunc(a.relaySessionEnd)
	return a
}

// OnSignUp fires around the first save of an account, at any door. What a
// handler sets on the record before e.Next() is saved with it.
func (a *App) OnSignUp() *hook.Hook[*SignUpEvent] { return &a.signUp }

// OnSignIn fires around the opening of a session, once the credentials have
// fitted and the account is known to be active and not banned.
func (a *App) OnSignIn() *hook.Hook[*SignInEvent] { return &a.signIn }

// OnSendCode fires around the issuing of a code. It also fires when no account
// matches and nothing will be sent, so that a veto tells nobody who has one.
func (a *App) OnSendCode() *hook.Hook[*SendCodeEvent] { return &a.sendCode }

// OnSessionEnd fires around the end of a session. A veto also undoes what
// caused it, such as a new password, but cannot keep a stolen or expired session.
func (a *App) OnSessionEnd() *hook.Hook[*SessionEndEvent] { return &a.sessionEnd }

// Reject is a veto. The client gets 403, the error code "rejected" and the
// message, in the envelope of the API that it called.
func Reject(message string) error {
	return &fault.Error{Code: fault.Rejected, Message: message}
}
