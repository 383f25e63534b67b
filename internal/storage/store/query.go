package store

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
)

// Row is the current row of a result.
type Row interface {
	Scan(into ...any) error
}

type runner interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// runnerOf reaches under dbx, whose named parameters cost two passes of a
// regular expression over each statement.
func runnerOf(builder dbx.Builder) (runner, error) {
	var inner dbx.Builder
	switch b := builder.(type) {
	case *dbx.DB:
		return b.DB(), nil
	case *dbx.Tx:
		inner = b.Builder
	}
	if b, ok := inner.(interface{ Executor() dbx.Executor }); ok {
		return b.Executor(), nil
	}
	return nil, fmt.Errorf("the database is not open (%T)", builder)
}

// Exec runs one statement with ? parameters, in app's transaction if it has one.
func Exec(app core.App, query string, args ...any) error {
	_, err := Affected(app, query, args...)
	return err
}

// Affected is Exec that also counts the rows changed.
func Affected(app core.App, query string, args ...any) (int64, error) {
	db, err := runnerOf(app.NonconcurrentDB())
	if err != nil {
		return 0, err
	}
	result, err := db.ExecContext(context.Background(), query, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// All reads every row of a query.
func All[T any](app core.App, scan func(Row) (T, error), query string, args ...any) ([]T, error) {
	db, err := runnerOf(app.ConcurrentDB())
	if err != nil {
		return nil, err
	}
	rows, err := db.QueryContext(context.Background(), query, args...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // rows.Err has reported any failure

	var all []T
	for rows.Next() {
		value, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, value)
	}
	return all, rows.Err()
}

// First reads a query of at most one row. Without a row it gives the zero value.
func First[T any](app core.App, scan func(Row) (T, error), query string, args ...any) (T, error) {
	all, err := All(app, scan, query, args...)
	if len(all) == 0 {
		var zero T
		return zero, err
	}
	return all[0], err
}

// Column scans a row of one column.
func Column[T any](row Row) (T, error) {
	var value T
	err := row.Scan(&value)
	return value, err
}

// sweepBatch keeps each of a clean-up's writes short, so that requests get their turn.
const sweepBatch = 500

// Sweep deletes, a batch at a time, the rows of a table that meet a condition.
// The table, its key and the condition are SQL, never input.
func Sweep(app core.App, table, key, where string, args ...any) error {
	query := fmt.Sprintf("DELETE FROM %[1]s WHERE %[2]s IN (SELECT %[2]s FROM %[1]s WHERE %[3]s LIMIT %[4]d)",
		table, key, where, sweepBatch)
	for {
		if n, err := Affected(app, query, args...); err != nil || n < sweepBatch {
			return err
		}
	}
}
