package server

import (
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/cli"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/transfer"
)

// version is set by the Makefile.
var version = "dev"

func (s *Server) setUpCommands() {
	root := s.RootCmd
	root.Use, root.Short, root.Version = "miftah", "Miftah, a phone-first authentication backend", version
	root.SilenceUsage = true
	accounts := func() (*account.Service, error) { return s.Core.Accounts, s.migrate() }
	data := func() (transfer.Deps, error) { return s.Transfer(), s.migrate() }
	root.AddCommand(
		cli.Admin(s, accounts),
		cli.Keys(s, func() (*session.Service, *keys.Superusers, error) { return s.Core.Sessions, s.superusers, s.migrate() }),
		cli.Import(s, data),
		cli.Export(s, data),
		s.doctor(),
		cli.Healthcheck(s),
		cli.SendTest(func() (*outbox.Outbox, error) { return s.Outbox, nil }),
	)
}

// Transfer gives an import or an export its parts.
func (s *Server) Transfer() transfer.Deps {
	return transfer.Deps{App: s.Core.App, Config: s.Core.Config, Audit: s.Core.Accounts.Audit, Now: s.Core.Now}
}

// migrate readies the database for a command. PocketBase runs our migrations only under serve.
func (s *Server) migrate() error {
	if err := s.RunAllMigrations(); err != nil {
		return err
	}
	return user.RestoreIndexes(s)
}
