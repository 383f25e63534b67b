package store

import "github.com/pocketbase/pocketbase/core"

// LitestreamFolder is where, in the data folder, Litestream keeps what it has copied so far.
const LitestreamFolder = ".data.db-litestream"

// LeaveLitestreamOutOfBackups is needed since that folder holds the database over again,
// changes under the backup, and would tell a restored server's Litestream of another past.
func LeaveLitestreamOutOfBackups(app core.App) {
	app.OnBackupCreate().BindFunc(func(e *core.BackupEvent) error {
		e.Exclude = append(e.Exclude, LitestreamFolder)
		return e.Next()
	})
}
