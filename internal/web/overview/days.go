package overview

import (
	"errors"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	day = 24 * time.Hour

	// mostDays is how far back the overview goes, today included.
	mostDays = 90
)

// Sweep stores the totals of the finished days that lack them, and deletes those that are too
// old. It counts yesterday again, since a sign-up or a code may be finished after midnight.
func Sweep(app core.App, now time.Time) error {
	today := now.UTC().Truncate(day)
	first := today.Add(-(mostDays - 1) * day)
	stored, err := storedDays(app, first)
	if err != nil {
		return err
	}
	delete(stored, today.Add(-day).Format(time.DateOnly))

	var counted []totals
	for start := first; start.Before(today); start = start.Add(day) {
		if stored[start.Format(time.DateOnly)] != nil {
			continue
		}
		t, err := countDay(app, start)
		if err != nil {
			return err
		}
		counted = append(counted, t)
	}

	return store.Tx(app, func(tx core.App) error {
		for _, t := range counted {
			if err := t.save(tx); err != nil {
				return err
			}
		}
		cut := first.Format(time.DateOnly)
		return errors.Join(store.Exec(tx, "DELETE FROM _days WHERE day < ?", cut), store.Exec(tx, "DELETE FROM _day_codes WHERE day < ?", cut))
	})
}

// save never lowers a total: the rows behind it may have been swept since.
func (t totals) save(tx core.App) error {
	for _, c := range t.codes {
		err := store.Exec(tx, `INSERT INTO _day_codes (day, provider, operator, sent, entered, resent, failed) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
			ON CONFLICT DO UPDATE SET sent = max(sent, ?4), entered = max(entered, ?5), resent = max(resent, ?6), failed = max(failed, ?7)`,
			t.Day, c.Provider, c.Operator, c.Sent, c.Entered, c.Resent, c.Failed)
		if err != nil {
			return err
		}
	}
	return store.Exec(tx, `INSERT INTO _days (day, begun, sign_ups, sign_ins, refused) VALUES (?1, ?2, ?3, ?4, ?5)
		ON CONFLICT DO UPDATE SET begun = max(begun, ?2), sign_ups = max(sign_ups, ?3), sign_ins = max(sign_ins, ?4), refused = max(refused, ?5)`,
		t.Day, t.Begun, t.SignUps, t.SignIns, t.Refused)
}

// storedDays gives, by day, the totals that the sweep has stored from a day on.
func storedDays(app core.App, first time.Time) (map[string]*totals, error) {
	from := first.Format(time.DateOnly)
	days, err := store.All(app, func(row store.Row) (*totals, error) {
		t := &totals{}
		return t, row.Scan(&t.Day, &t.Begun, &t.SignUps, &t.SignIns, &t.Refused)
	}, "SELECT day, begun, sign_ups, sign_ins, refused FROM _days WHERE day >= ?", from)
	if err != nil {
		return nil, err
	}
	byDay := map[string]*totals{}
	for _, t := range days {
		byDay[t.Day] = t
	}

	type line struct {
		day string
		codeTotals
	}
	lines, err := store.All(app, func(row store.Row) (l line, err error) {
		err = row.Scan(&l.day, &l.Provider, &l.Operator, &l.Sent, &l.Entered, &l.Resent, &l.Failed)
		return l, err
	}, "SELECT day, provider, operator, sent, entered, resent, failed FROM _day_codes WHERE day >= ?", from)
	for _, l := range lines {
		if t := byDay[l.day]; t != nil {
			t.codes = append(t.codes, l.codeTotals)
		}
	}
	return byDay, err
}

// lastDays gives the totals of n days, the oldest first. It counts today, and any day that is not stored yet.
func lastDays(app core.App, now time.Time, n int) ([]totals, error) {
	today := now.UTC().Truncate(day)
	first := today.Add(-time.Duration(n-1) * day)
	stored, err := storedDays(app, first)
	if err != nil {
		return nil, err
	}

	var all []totals
	for start := first; !start.After(today); start = start.Add(day) {
		if t := stored[start.Format(time.DateOnly)]; t != nil && start.Before(today) {
			all = append(all, *t)
			continue
		}
		t, err := countDay(app, start)
		if err != nil {
			return nil, err
		}
		all = append(all, t)
	}
	return all, nil
}
