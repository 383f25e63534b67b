package server

func (s *Server) bindDoors() error { return nil }
