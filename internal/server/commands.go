package server

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/cli"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
)

// version is set by the Makefile.
var version = "dev"

func (s *Server) setUpCommands() {
	root := s.RootCmd
	root.Use, root.Short, root.Version = "miftah", "Miftah, a phone-first authentication backend", version
	root.SilenceUsage = true
	root.AddCommand(
		cli.Admin(s.migrated),
		cli.Import(s, s.migrated),
		cli.Export(s, s.migrated),
		cli.SendTest(func() (*outbox.Outbox, error) { return s.Outbox, nil }),
	)
}

// migrated gives a command the core. PocketBase runs our migrations only under serve.
func (s *Server) migrated() (*api.Core, error) {
	if err := s.RunAllMigrations(); err != nil {
		return nil, err
	}
	return s.Core, user.RestoreIndexes(s)
}
