package server

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/web/pages"
)

func (s *Server) mountPages(e *core.ServeEvent) error { return pages.Mount(e.Router, s.Core.Config) }
