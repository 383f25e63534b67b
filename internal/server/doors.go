package server

import "github.com/miftah-auth/miftah/internal/api/pbauth"

// bindDoors holds PocketBase's own routes and dashboard to the core's rules.
func (s *Server) bindDoors() error { return pbauth.Bind(s.Core) }
