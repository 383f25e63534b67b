package server

import (
	"fmt"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

// announce tells the terminal and the log what an operator should know at start-up.
func (s *Server) announce() {
	cfg := s.Core.Config
	warnings := append(s.clusterNotes(), s.Outbox.Warnings()...)
	for _, name := range cfg.Unknown {
		warnings = append(warnings, name+" is not a setting, and is ignored.")
	}
	if !cfg.RateLimits {
		warnings = append(warnings, "MIFTAH_RATE_LIMITS is off: nothing limits requests, logins or SMS.")
	}
	if n := len(cfg.TestNumbers); n > 0 {
		warnings = append(warnings, fmt.Sprintf("MIFTAH_TEST_NUMBERS gives %d number(s) a fixed code.", n))
	}
	if len(cfg.APIs) == 0 {
		warnings = append(warnings, "The syrian, basic and marketplace APIs are on, and sign people up without proving a phone or an email. Choose yours with MIFTAH_APIS.")
	}
	if cfg.Strict && cfg.BreachURL == "" {
		warnings = append(warnings, "MIFTAH_STRICT is on, but breached passwords are refused only once MIFTAH_BREACH_URL names a service.")
	}
	if !s.superusers.Bound() {
		warnings = append(warnings, "A copy of data.db is enough to sign a superuser's token. To end that, and the tokens in use, run: miftah keys rotate")
	}
	twins, err := user.Twins(s)
	if err != nil {
		warnings = append(warnings, "The emails could not be compared: "+err.Error())
	}
	for _, accounts := range twins {
		warnings = append(warnings, "These accounts have spellings of one email, and each signs in by its own: "+accounts+".")
	}
	for _, warning := range warnings {
		s.note(warning)
	}

	if n, err := s.CountRecords(core.CollectionNameSuperusers, dbx.Not(dbx.HashExp{"email": core.DefaultInstallerEmail})); err == nil && n == 0 {
		_, _ = fmt.Fprintf(s.opts.Console, "To use the dashboard, first run: miftah superuser upsert EMAIL PASSWORD --dir %s\n", s.DataDir())
	}
}

// note tells the terminal and the log.
func (s *Server) note(text string) {
	s.Logger().Warn(text)
	_, _ = fmt.Fprintln(s.opts.Console, "Note:", text)
}
