package server

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/web/reference"
)

func (s *Server) mountReference(e *core.ServeEvent) error {
	var names []string
	for _, contract := range contracts(s.Core.Config) {
		if !contract.Off {
			names = append(names, contract.Name)
		}
	}
	return reference.Mount(e.Router, names, s.Core.Config, version)
}
