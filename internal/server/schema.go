package server

import (
	"errors"
	"fmt"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/schema"
)

// keepSchema guards our collections.
func (s *Server) keepSchema(e *core.ServeEvent) error {
	ours, err := schema.Load(s)
	if err != nil {
		return err
	}
	ours.Guard(s)
	return e.Next()
}

// mendSchema restores our triggers and indexes, and tells what the migrations have done to a developer's own.
func (s *Server) mendSchema() {
	notes, unread := schema.TakeNotes(s)
	var restored []string
	ours, damage := schema.Load(s)
	if damage == nil {
		restored, damage = ours.Restore(s)
	}
	for _, note := range append(notes, restored...) {
		s.note(note)
	}
	// The server starts all the same, since the dashboard is where to mend it.
	if err := errors.Join(unread, damage, s.superusers.Refresh()); err != nil {
		s.Logger().Error("The database is not whole", "error", err.Error())
		_, _ = fmt.Fprintln(s.opts.Console, "The database is not whole:", err)
	}
}
