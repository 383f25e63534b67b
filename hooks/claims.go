package hooks

import (
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// ClaimsEvent is the event of [App.OnClaims]. At PocketBase's auth-refresh,
// which stores nothing, its App is no transaction.
type ClaimsEvent struct {
	Event
	Record    *core.Record // of users
	SessionID string

	// Claims starts empty. What it holds at e.Next() goes into the token, where its
	// holder can read it, but for names that are Miftah's own. A token may have 4,096 characters.
	Claims map[string]any
}

// OnClaims fires around the signing of a JWT, at a sign-in and at each refresh.
func (a *App) OnClaims() *hook.Hook[*ClaimsEvent] { return &a.claims }

func (a *App) relayClaims(e *event.Claims) error {
	if a.claims.Length() == 0 {
		return e.Next()
	}
	record, err := e.Tx.FindRecordById(user.Collection, e.UserID)
	if err != nil {
		return err
	}
	public := &ClaimsEvent{Event: eventOf(&e.Base), Record: record, SessionID: e.SessionID, Claims: e.Claims}
	return a.claims.Trigger(public, func(public *ClaimsEvent) error {
		e.Claims = public.Claims
		return e.Next()
	})
}
