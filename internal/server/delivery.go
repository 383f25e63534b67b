package server

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/notify"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/storage/keys"
)

// buildDelivery makes the outbox, and the services of codes and pushes that send through it.
func (s *Server) buildDelivery(app core.App, cfg *config.Config, k keys.Keys) (codes *otp.Service, err error) {
	now, gate := s.opts.Now, notify.Gate{Now: s.opts.Now}
	_, othersLimited := cfg.SMSCountryLimits[config.OtherCountries]
	s.Outbox, err = outbox.New(app, outbox.Options{
		Config: cfg.Delivery, Key: k.Outbox, Senders: s.Senders, Console: s.opts.Console, Now: now,
		Observe: s.metrics.Delivery, ObserveEntered: s.metrics.Entered, NoCountryLimit: !othersLimited, OnDuty: s.isPrimary,
		Accounts:  gate,
		CodeAlive: func(app core.App, id string) (bool, error) { return otp.Alive(app, id, now()) },
	})
	if err != nil {
		return nil, err
	}
	notify.Bind(app, gate, s.Outbox)
	return otp.New(otp.Deps{App: app, Config: cfg, Key: k.Codes, Outbox: s.Outbox, Events: s.Events, Now: now})
}
