package overview

import (
	"cmp"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// gaveUp picks the messages that were wanted and never went: refused by all, or still failing when their time ran out.
const gaveUp = "(state = 'failed' OR state = 'dropped' AND error LIKE 'expired%')"

// totals is what happened on one UTC day.
type totals struct {
	Day     string `json:"day"`
	Begun   int    `json:"sign_ups_begun"`
	SignUps int    `json:"sign_ups"` // those that are no longer waiting for their code
	SignIns int    `json:"sign_ins"`
	Refused int    `json:"sign_ins_refused"`

	codes []codeTotals
}

// codeTotals is what became of the codes that one provider was given for one operator.
type codeTotals struct {
	Provider string `json:"provider"`
	Operator string `json:"operator"`
	Sent     int    `json:"sent"`
	Entered  int    `json:"entered"`
	Resent   int    `json:"resent"` // entered only after another message
	Failed   int    `json:"failed"`
}

// countDay reads a day from the audit trail and the outbox, so that no sign-in pays for a counter.
func countDay(app core.App, start time.Time) (totals, error) {
	from, to := store.Time(start), store.Time(start.Add(day))
	t, err := store.First(app, func(row store.Row) (t totals, err error) {
		err = row.Scan(&t.Begun, &t.SignUps, &t.SignIns, &t.Refused)
		return t, err
	}, `SELECT
		(SELECT count(*) FROM audit_events WHERE action = ?3 AND created >= ?1 AND created < ?2),
		(SELECT count(*) FROM audit_events AS a CROSS JOIN users ON users.id = a.user
			WHERE a.action = ?3 AND a.created >= ?1 AND a.created < ?2 AND +users.status != 'pending'),
		(SELECT count(*) FROM audit_events WHERE action = ?4 AND created >= ?1 AND created < ?2),
		(SELECT count(*) FROM audit_events WHERE action = ?5 AND created >= ?1 AND created < ?2)`,
		from, to, audit.SignUp, audit.SignIn, audit.SignInFailed)
	if err != nil {
		return t, err
	}
	t.Day = start.Format(time.DateOnly)

	// Every value is spelled out, so that the index leads straight to the day's rows.
	byPrefix, err := store.All(app, scanCodeTotals, `
		SELECT provider, iif(instr(recipient, '@'), 'email', substr(recipient, 1, 6)) AS prefix,
			count(*) FILTER (WHERE state IN ('sent', 'delivered')),
			count(*) FILTER (WHERE state IN ('sent', 'delivered') AND entered != '' AND NOT resent),
			count(*) FILTER (WHERE state IN ('sent', 'delivered') AND entered != '' AND resent),
			count(*) FILTER (WHERE `+gaveUp+`)
		FROM outbox
		WHERE state IN ('sent', 'delivered', 'failed', 'dropped') AND channel IN ('sms', 'email', '') AND due = ''
			AND created >= ? AND created < ? AND code_id != ''
		GROUP BY 1, 2`, from, to)
	for _, c := range byPrefix {
		if c.Operator != "email" {
			c.Operator = phone.Operator(c.Operator)
		}
		if c.Sent+c.Failed > 0 {
			t.codes = addCodes(t.codes, c)
		}
	}
	return t, err
}

func scanCodeTotals(row store.Row) (c codeTotals, err error) {
	err = row.Scan(&c.Provider, &c.Operator, &c.Sent, &c.Entered, &c.Resent, &c.Failed)
	return c, err
}

// addCodes adds to the line of a provider and an operator, in a list that is sorted by them.
func addCodes(all []codeTotals, c codeTotals) []codeTotals {
	i, found := slices.BinarySearchFunc(all, c, func(a, b codeTotals) int {
		return cmp.Or(cmp.Compare(a.Provider, b.Provider), cmp.Compare(a.Operator, b.Operator))
	})
	if !found {
		return slices.Insert(all, i, c)
	}
	all[i].Sent += c.Sent
	all[i].Entered += c.Entered
	all[i].Resent += c.Resent
	all[i].Failed += c.Failed
	return all
}
