package store

import (
	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
)

// Renew closes the main database's idle connections, and sets how many may read at once.
func Renew(app core.App, readers int) {
	if pool, ok := app.ConcurrentDB().(*dbx.DB); ok {
		pool.DB().SetMaxIdleConns(0)
		pool.DB().SetMaxOpenConns(readers)
		pool.DB().SetMaxIdleConns(readers)
	}
	if pool, ok := app.NonconcurrentDB().(*dbx.DB); ok {
		pool.DB().SetMaxIdleConns(0)
		pool.DB().SetMaxIdleConns(idleSeats)
	}
}
