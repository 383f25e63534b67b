package overview

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	mostEvents = 100 // for each account

	// failuresRead bounds the search for failures that name no account, which no index serves.
	failuresRead = 10_000

	// selectEvents names whoever else did it by what people know them by.
	selectEvents = `SELECT a.created, a.action, a.detail, a.api, a.ip, iif(a.actor = a.user, '', coalesce(
		(SELECT coalesce(nullif(trim(name || ' ' || surname), ''), nullif(email, ''), nullif(phone, '')) FROM users WHERE id = a.actor), a.actor)) `
)

// event is an entry of the audit trail, in words.
type event struct {
	At     time.Time `json:"at"`
	Action string    `json:"action"`
	Tone   tone      `json:"tone"`
	Text   string    `json:"text"`
	By     string    `json:"by,omitzero"`
	Door   string    `json:"door"`
	IP     string    `json:"ip"`

	wrongCode bool
}

// trailOf lists what happened to some accounts, and the last day's tries at a phone or an address that had none.
func trailOf(app core.App, subject string, users []*user.User, now time.Time, w words) ([]event, error) {
	scan := func(row store.Row) (e event, err error) {
		var detail string
		err = row.Scan((*store.Time)(&e.At), &e.Action, &detail, &e.Door, &e.IP, &e.By)
		e.Text, e.Tone = w.event(audit.Action(e.Action), detail), toneOf(audit.Action(e.Action))
		e.wrongCode = strings.HasPrefix(detail, string(fault.CodeInvalid)) && !strings.HasSuffix(detail, "the second step")
		e.By, e.Door = strings.TrimPrefix(e.By, "superuser:"), w.name("door", cmp.Or(e.Door, "code"))
		return e, err
	}

	var all []event
	for _, u := range users {
		own, err := store.All(app, scan, selectEvents+"FROM audit_events AS a WHERE user = ? ORDER BY rowid DESC LIMIT ?", u.ID, mostEvents)
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	for _, action := range []audit.Action{audit.SignInFailed, audit.CodeFailed} {
		tries, err := store.All(app, scan, selectEvents+`FROM audit_events AS a WHERE rowid IN
			(SELECT rowid FROM audit_events WHERE action = ?1 AND created > ?2 ORDER BY created DESC LIMIT ?3)
			AND +user = '' AND substr(detail, -length(?4)) = ?4 ORDER BY rowid DESC LIMIT ?5`,
			action, store.Time(now.Add(-day)), failuresRead, " for "+subject, mostEvents)
		if err != nil {
			return nil, err
		}
		all = append(all, tries...)
	}
	slices.SortStableFunc(all, func(a, b event) int { return b.At.Compare(a.At) })
	return all, nil
}

// event words an action with its detail. One that it does not know is given as it is stored.
func (w words) event(action audit.Action, detail string) string {
	id := "event." + string(action)
	if !w.knows(id) {
		return strings.TrimSuffix(string(action)+": "+detail, ": ")
	}

	first, rest, _ := strings.Cut(detail, " ")
	switch action {
	case audit.SignIn:
		return w.say(id, w.name("method", detail))
	case audit.SignInFailed, audit.CodeFailed:
		if w.knows("why." + first) {
			detail = w.say("why." + first)
		}
	case audit.PhoneChanged, audit.EmailChanged, audit.RoleChanged, audit.StatusChanged:
		from, to, _ := strings.Cut(detail, " to ")
		switch {
		case from == "none" && w.knows(id+".added"):
			return w.say(id+".added", to)
		case to == "none" && w.knows(id+".removed"):
			return w.say(id+".removed", from)
		}
		return w.say(id, w.name("value", from), w.name("value", to))
	case audit.FactorAdded, audit.FactorRemoved:
		if w.knows("factor." + first) {
			detail = w.say("factor." + first)
		}
	case audit.PasswordReset:
		detail = rest
	case audit.Banned:
		if until, err := time.Parse(time.RFC3339, rest); err == nil {
			return w.say("event.banned_until", until.Format("2006-01-02 15:04 UTC"))
		}
	}
	return w.say(id, detail)
}

func toneOf(action audit.Action) tone {
	switch action {
	case audit.SignUp, audit.SignIn, audit.Unbanned, audit.Restored:
		return good
	case audit.SignInFailed, audit.CodeFailed, audit.Impersonated, audit.Undone:
		return warning
	case audit.TokenTheft, audit.Banned, audit.Deleted:
		return bad
	}
	return neutral
}
