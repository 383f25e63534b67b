package store

import (
	"errors"
	"slices"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// WritersTurn is how long to leave the lock between two long writes. SQLite has
// no queue for it: another process that waits tries every 100 ms.
const WritersTurn = 120 * time.Millisecond

// Tx runs fn in one transaction. An error rolls it back, unless fn passed the
// error through Keep.
func Tx(app core.App, fn func(tx core.App) error) error {
	var failure error
	err := app.RunInTransaction(func(tx core.App) error {
		err := fn(tx)
		if kept, ok := errors.AsType[keptError](err); ok {
			failure = kept.error
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	return failure
}

// TxValue is Tx for a function with a result.
func TxValue[T any](app core.App, fn func(tx core.App) (T, error)) (T, error) {
	var value T
	err := Tx(app, func(tx core.App) (err error) {
		value, err = fn(tx)
		return err
	})
	if err != nil {
		var zero T
		return zero, err
	}
	return value, nil
}

type keptError struct{ error }

func (k keptError) Unwrap() error { return k.error }

// Keep fails an operation while its writes are committed: a wrong guess must
// count, and a stolen token's session must end.
func Keep(err error) error { return keptError{err} }

// InEventTx runs the rest of a record event, and whatever fn adds, in one transaction.
func InEventTx(e *core.RecordEvent, fn func(tx core.App) error) error {
	outer := e.App
	defer func() { e.App = outer }()
	return outer.RunInTransaction(func(tx core.App) error {
		e.App = tx
		return fn(tx)
	})
}

// IsUnavailable reports whether err is the disk's or the lock's doing, and so
// may pass: a full or read-only disk, or another process that writes for too long.
func IsUnavailable(err error) bool {
	if all, ok := errors.AsType[dbx.Errors](err); ok { // a failure, and then that of its group
		return slices.ContainsFunc(all, IsUnavailable)
	}
	if errors.Is(err, errUndone) {
		return true
	}
	e, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return false
	}
	switch e.Code() & 0xff { // the high bits only refine the code
	case sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_BUSY,
		sqlite3.SQLITE_PROTOCOL: // the locks fail, as on a mount that has gone
		return true
	}
	return false
}
