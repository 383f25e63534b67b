package server

import "github.com/pocketbase/pocketbase/core"

func (s *Server) mountReference(*core.ServeEvent) error { return nil }
