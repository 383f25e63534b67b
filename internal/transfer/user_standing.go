package transfer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// standing is what a table says of whether an account may sign in.
type standing string

const (
	active   = standing(user.Active)
	pending  = standing(user.Pending)
	disabled = standing(user.Disabled)
	inactive = standing("inactive") // pending or disabled, by --inactive
	banned   = standing("banned")
	deleted  = standing("deleted")
)

// statusWords are the values of a status column, beside the standings' own names.
func statusWords() map[standing][]string {
	return map[standing][]string{
		active:   {"enabled", "activated", "verified", "confirmed", "approved", "نشط", "فعال", "مفعل"},
		pending:  {"unverified", "not verified", "unconfirmed", "pending verification"},
		inactive: {"not active", "غير نشط", "غير فعال", "غير مفعل"},
		disabled: {"deactivated", "closed", "archived", "rejected", "معطل"},
		banned:   {"blocked", "suspended", "locked", "barred", "blacklisted", "محظور", "موقوف"},
		deleted:  {"removed", "محذوف"},
	}
}

// readStatuses gives the standings by the keys of their words: the usual ones, and those of --status.
func readStatuses(flags []string) (map[string]standing, error) {
	stock := map[string]standing{}
	for s, words := range statusWords() {
		for _, word := range append(words, string(s)) {
			stock[table.Key(word)] = s
		}
	}
	given, err := pairs("--status", flags, statusKey)
	all := maps.Clone(stock)
	for theirs, ours := range given {
		if all[theirs] = stock[table.Key(ours)]; all[theirs] == "" {
			return nil, fmt.Errorf("--status: a status is active, inactive, pending, disabled, banned or deleted, not %q", ours)
		}
	}
	return all, err
}

// statusKey keeps -1 apart from 1.
func statusKey(word string) string {
	if key := table.Key(word); strings.Trim(key, "0123456789") != "" {
		return key
	}
	return word
}

// readStanding reads whether the account may sign in. Where columns disagree, the stricter wins.
func (u *users) readStanding(r *row, a *account) {
	a.Status, a.BannedUntil = user.Active, r.time(fieldBannedUntil)
	a.IsBanned = !u.bars.flagsBans && !a.BannedUntil.IsZero()

	// A null is false to PHP and Python. A JSON row may lack the column altogether.
	if _, given := r.cells[fieldActive]; given {
		on, _ := r.event(fieldActive)
		a.inactive = !on
	}

	word := r.word(fieldStatus)
	if s := u.statuses[statusKey(word)]; s != "" || word == "" {
		a.take(s)
	} else {
		r.refuse(fieldStatus, "the status %s is not known; say what it is with --status %s, or =inactive, =pending, =disabled, =banned or =deleted",
			quote(word), quote(word+"=active"))
	}

	for _, c := range r.from.Cells {
		if b, ok := u.bars.columns[c.Key]; ok {
			b.read(r, c, a)
		}
	}
	if a.inactive && a.Status == user.Active {
		a.Status = u.inactive
	}
	if !a.deleted && a.Status != user.Disabled && !a.Banned(u.now) {
		u.bars.watch(r, a, u.statuses)
	}
}

func (a *account) take(s standing) {
	switch s {
	case pending, disabled:
		a.Status, a.inactive = user.Status(s), true
	case inactive:
		a.inactive = true
	case banned:
		a.IsBanned = true
	case deleted:
		a.deleted = true
	}
}

// bar is a column of true and false, or of dates, that shuts accounts. A table may have any number.
type bar struct {
	means   standing
	inverse bool // it is false that bars
	timed   bool // banned_until says when it ends
}

func (b bar) read(r *row, c table.Cell, a *account) {
	set, at, err := table.Event(c.Text, r.order)
	if err != nil {
		r.findings = append(r.findings, finding{invalid, c.Column, err.Error()})
	}
	if err != nil || set == b.inverse {
		return
	}
	a.take(b.means)
	if b.means == deleted {
		a.DeletedAt = cmp.Or(a.DeletedAt, at)
	}
	if b.means == banned && !b.timed {
		a.BannedUntil = time.Time{}
	}
}

// usualBar knows a column by its key: is_blocked, blocked and blocked_at are all one.
func usualBar(key string) (bar, bool) {
	word := strings.TrimSuffix(strings.TrimPrefix(key, "is"), "at")
	switch {
	case word == "banned":
		return bar{means: banned, timed: true}, true
	case slices.Contains([]string{"blocked", "suspended", "blacklisted", "محظور"}, word):
		return bar{means: banned}, true
	case slices.Contains([]string{"disabled", "deactivated", "معطل"}, word):
		return bar{means: disabled}, true
	case word == "enabled":
		return bar{means: disabled, inverse: true}, true
	case slices.Contains([]string{"deleted", "softdeleted", "محذوف"}, word):
		return bar{means: deleted}, true
	}
	return bar{}, false
}

// barOf is the bar that a field of ours stands for.
func barOf(f field) (bar, bool) {
	if f != fieldBanned && f != fieldDisabled && f != fieldEnabled && f != fieldDeleted {
		return bar{}, false
	}
	return usualBar(table.Key(string(f)))
}
