package transfer

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"io"
	"strings"

	"github.com/pocketbase/dbx"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// ExportOptions are the flags of "export users".
type ExportOptions struct {
	JSONLines bool // otherwise CSV
	Hashes    bool
}

// Exported says what an export holds.
type Exported struct {
	Users   int64
	TwoStep int64    // how many of them have a second factor, which no export carries
	LeftOut []string // a developer's fields that no cell can hold
}

// ExportUsers writes every account, deleted ones too, as they are at one moment.
func ExportUsers(ctx context.Context, c Deps, to io.Writer, opts ExportOptions) (Exported, error) {
	custom, err := findCustomFields(c.App)
	if err != nil {
		return Exported{}, err
	}
	outputs := append(userOutputs(opts.Hashes), custom.outputs()...)
	var names, selected []string
	for _, o := range outputs {
		names, selected = append(names, string(o.field)), append(selected, o.sql)
	}
	w := table.NewCSVWriter
	if opts.JSONLines {
		w = table.NewJSONLinesWriter
	}

	twoStep, err := store.First(c.App, store.Column[int64], "SELECT count(*) FROM users WHERE "+user.FieldTwoStep)
	if err != nil {
		return Exported{}, err
	}
	db, ok := c.App.ConcurrentDB().(*dbx.DB)
	if !ok {
		return Exported{}, errors.New("the database is not open")
	}
	rows, err := db.DB().QueryContext(ctx, "SELECT "+strings.Join(selected, ", ")+" FROM users ORDER BY number")
	if err != nil {
		return Exported{}, err
	}
	defer rows.Close()

	n, err := writeRows(rows, outputs, w(to, names))
	detail := count(n, "user")
	if opts.Hashes {
		detail += " with password hashes"
	}
	noted := record(c, audit.Exported, detail) // after a failure too, since some accounts may have left
	return Exported{n, twoStep, custom.leftOut}, cmp.Or(err, rows.Err(), noted)
}

func writeRows(rows *sql.Rows, outputs []output, w *table.Writer) (n int64, err error) {
	texts, places, values := make([]sql.NullString, len(outputs)), make([]any, len(outputs)), make([]table.Value, len(outputs))
	for i := range texts {
		places[i] = &texts[i]
	}
	for ; rows.Next(); n++ {
		if err := rows.Scan(places...); err != nil {
			return n, err
		}
		for i, o := range outputs {
			values[i] = o.value(texts[i].String)
		}
		if err := w.Write(values...); err != nil {
			return n, err
		}
	}
	return n, w.Flush()
}
