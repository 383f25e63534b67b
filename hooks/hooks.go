// Package hooks is how Go code extends Miftah.
package hooks

import (
	"github.com/pocketbase/pocketbase"

	"github.com/miftah-auth/miftah/internal/server"
)

// App is a PocketBase app with Miftah on it.
type App struct {
	*pocketbase.PocketBase
}

// New makes the app. Bind your hooks, then call Start.
func New() *App {
	return &App{server.New(server.Options{}).PocketBase}
}
