package server

import (
	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/cli"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
)

func (s *Server) doctor() *cobra.Command {
	return cli.Doctor(s, cli.Deployment{
		Config: s.loadConfig,
		Senders: func(app core.App, cfg *config.Config) (cli.Senders, error) {
			_, othersLimited := cfg.SMSCountryLimits[config.OtherCountries]
			return outbox.New(app, outbox.Options{
				Config: cfg.Delivery, Senders: s.Senders, NoCountryLimit: !othersLimited,
				Key: make([]byte, 32), // this outbox stores nothing
			})
		},
	})
}
