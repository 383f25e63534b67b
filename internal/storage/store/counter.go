package store

import "github.com/pocketbase/pocketbase/core"

// Counter is a number in the database that only grows.
type Counter string

// The counters behind the integer ids, which are never reused.
const (
	UserNumbers  Counter = "users"
	TokenNumbers Counter = "tokens"
)

// Next adds one and gives the result. It needs a transaction.
func (c Counter) Next(tx core.App) (int64, error) {
	return First(tx, Column[int64],
		"INSERT INTO _counters (name, value) VALUES (?, 1) ON CONFLICT DO UPDATE SET value = value + 1 RETURNING value", c)
}

// Raise makes the counter at least n.
func (c Counter) Raise(tx core.App, n int64) error {
	return Exec(tx,
		"INSERT INTO _counters (name, value) VALUES (?, ?) ON CONFLICT DO UPDATE SET value = max(value, excluded.value)", c, n)
}

// Value reads the counter.
func (c Counter) Value(app core.App) (int64, error) {
	return First(app, Column[int64], "SELECT value FROM _counters WHERE name = ?", c)
}
