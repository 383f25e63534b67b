package hooks

import "github.com/miftah-auth/miftah/internal/server"

// Wrap puts the public API on a test's server.
func Wrap(s *server.Server) *App { return wrap(s) }

// ServerOf gives what is behind an app.
func ServerOf(a *App) *server.Server { return a.server }
