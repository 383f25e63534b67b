package server

import (
	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// tend makes the writes that are due as a server starts, or becomes its cluster's primary.
func (s *Server) tend() {
	s.mendSchema()
	if err := s.Core.Sessions.SettleKeys(); err != nil { // a sign-in tries again
		s.Logger().Error("The signing keys do not fit MIFTAH_JWT_ALG", "error", err.Error())
	}
	if err := user.RestoreIndexes(s); err != nil { // it can serve without them, slowly
		s.Logger().Error("An index is missing", "error", err.Error())
	}
	if err := directory.Index(s); err != nil { // a search tries again
		s.Logger().Error("The index of names is behind", "error", err.Error())
	}
}
