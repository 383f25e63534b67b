package pbauth

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// needFresh asks of a collection's route what ours ask for the same change.
// Superusers and the holders of other collections' tokens have no session to judge.
func (d *door) needFresh(e *core.RecordRequestEvent, need session.Need) error {
	if !isUser(e.Auth) {
		return e.Next()
	}
	id, err := Identity(e.RequestEvent)
	if err == nil && e.Record.Id != id.Session.ID { // anyone may log out
		_, err = d.Sessions.ConfirmFresh(e.App, id, need)
	}
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	return e.Next()
}

// freshToDelete is for an account or a session, where a developer's rule lets users delete one.
func (d *door) freshToDelete(e *core.RecordRequestEvent) error {
	return d.needFresh(e, session.Guarded)
}

// freshToRename is for the one identifier that a developer's rule can open.
func (d *door) freshToRename(e *core.RecordRequestEvent) error {
	if name := string(user.FieldUsername); e.Record.GetString(name) == e.Record.Original().GetString(name) {
		return e.Next()
	}
	return d.needFresh(e, session.Guarded)
}

// freshToUnlink also keeps a stolen token from removing the links of an account that nothing else opens.
func (d *door) freshToUnlink(e *core.RecordRequestEvent) error {
	if id, err := Identity(e.RequestEvent); err == nil && !id.User.HasPassword() && !id.User.AnyProven() {
		return d.needFresh(e, session.Always)
	}
	return d.needFresh(e, session.Guarded)
}
