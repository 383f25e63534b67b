package server

import "github.com/pocketbase/pocketbase/core"

func (s *Server) mountPages(*core.ServeEvent) error { return nil }
