package directory

import (
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	indexAtOnce = 10_000

	// indexTurn is how long a large backlog holds the write lock at a time.
	indexTurn = time.Second
)

// Index brings the index of names up to date with the accounts that triggers
// have noted in _unindexed. Every search does so first. Call it after writing
// many accounts, to spare the next search the wait.
func Index(app core.App) error {
	for turn := 0; ; turn++ {
		behind, err := store.First(app, store.Column[bool], "SELECT TRUE FROM _unindexed LIMIT 1")
		if !behind {
			return err
		}
		if turn > 0 {
			time.Sleep(store.WritersTurn)
		}
		err = store.Tx(app, func(tx core.App) (err error) {
			for began := time.Now(); behind && err == nil && time.Since(began) < indexTurn; {
				behind, err = indexSome(tx)
			}
			return err
		})
		if !behind || err != nil {
			return err
		}
	}
}

// catchUp is Index for a search, which a full disk must not stop.
func catchUp(app core.App) error {
	if err := Index(app); !store.IsUnavailable(err) {
		return err
	}
	return nil
}

// entry is what the index holds of an account. It has no terms if the account is gone.
type entry struct {
	number int64
	terms  string
}

func indexSome(tx core.App) (more bool, err error) {
	entries, err := store.All(tx, scanEntry, `
		SELECT _unindexed.number, name || ' ' || surname, coalesce(role, ''), coalesce(status, ''), is_banned IS TRUE, (deleted_at != '') IS TRUE
		FROM _unindexed LEFT JOIN users ON users.number = _unindexed.number ORDER BY _unindexed.number LIMIT ?`, indexAtOnce)
	if len(entries) == 0 || err != nil {
		return false, err
	}
	var (
		present = make(map[int64]string, len(entries))
		gone    []int64
	)
	for _, e := range entries {
		if e.terms == "" {
			gone = append(gone, e.number)
		} else {
			present[e.number] = e.terms
		}
	}
	// One statement for many, since the index writes a new segment after each.
	err = errors.Join(
		execJSON(tx, "DELETE FROM _names WHERE rowid IN (SELECT value FROM json_each(?))", gone),
		execJSON(tx, "INSERT OR REPLACE INTO _names (rowid, terms) SELECT CAST(key AS INTEGER), value FROM json_each(?) ORDER BY 1", present),
	)
	if err != nil {
		return false, err
	}
	return len(entries) == indexAtOnce, store.Exec(tx, "DELETE FROM _unindexed WHERE number <= ?", entries[len(entries)-1].number)
}

func execJSON[T any](tx core.App, query string, arg T) error {
	encoded, err := json.Marshal(arg)
	if err != nil {
		return err
	}
	return store.Exec(tx, query, string(encoded))
}

func scanEntry(row store.Row) (e entry, err error) {
	var (
		name            *string
		role, status    string
		banned, deleted bool
	)
	if err := row.Scan(&e.number, &name, &role, &status, &banned, &deleted); err != nil || name == nil {
		return e, err
	}
	terms := append(termsOf(*name), tagOf(role), tagOf(status))
	if banned {
		terms = append(terms, tagBanned)
	}
	if deleted {
		terms = append(terms, tagDeleted)
	}
	e.terms = strings.Join(terms, " ")
	return e, nil
}
