package server

import (
	"errors"
	"fmt"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/schema"
)

// keepSchema restores our triggers and indexes, guards our collections, and
// tells what the migrations have done to a developer's own.
func (s *Server) keepSchema(e *core.ServeEvent) error {
	ours, err := schema.Load(s)
	if err != nil {
		return err
	}
	ours.Guard(s)

	notes, unread := schema.TakeNotes(s)
	restored, damage := ours.Restore(s)
	for _, note := range append(notes, restored...) {
		s.Logger().Warn(note)
		_, _ = fmt.Fprintln(s.opts.Console, "Note:", note)
	}
	// The server starts all the same, since the dashboard is where to mend it.
	if err := errors.Join(unread, damage, s.superusers.Refresh()); err != nil {
		s.Logger().Error("The database is not whole", "error", err.Error())
		_, _ = fmt.Fprintln(s.opts.Console, "The database is not whole:", err)
	}
	return e.Next()
}
