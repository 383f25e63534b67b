package session

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// bindRecords makes the deletion of a session's record, in the dashboard or by
// a developer's code, the same as any other end.
func (s *Service) bindRecords() {
	s.App.OnRecordDelete(Collection).BindFunc(func(e *core.RecordEvent) error {
		return store.InEventTx(e, func(tx core.App) error {
			return s.ending(audit.ContextOf(e), tx, e.Record.GetString("user"), e.Record.Id, ReasonRevoked, e.Next)
		})
	})

	// Pointing a session at another account would be an impersonation that no trail shows.
	s.App.OnRecordUpdate(Collection).BindFunc(func(e *core.RecordEvent) error {
		e.Record.Set("user", e.Record.Original().GetString("user"))
		return e.Next()
	})
}
