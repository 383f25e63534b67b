package overview

import (
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// mostMessages is for each recipient, so that an account's webhooks cannot crowd out its codes.
const mostMessages = 25

// message is a row of the outbox, without its code or its payload, or a request for a code that sent nothing.
type message struct {
	At       time.Time `json:"at"`
	To       string    `json:"to"`
	Channel  string    `json:"channel"`
	What     string    `json:"what"`
	Fate     string    `json:"fate"`
	Tone     tone      `json:"tone"`
	Text     string    `json:"text"`
	Error    string    `json:"error,omitzero"`
	Entered  time.Time `json:"entered,omitzero"`
	Attempts []attempt `json:"attempts"`

	isCode   bool
	provider string
}

type attempt struct {
	At       time.Time `json:"at"`
	Provider string    `json:"provider"`
	Text     string    `json:"text"`
	Ref      string    `json:"ref,omitzero"`
	Error    string    `json:"error,omitzero"`
}

// messagesTo lists what went, or did not go, to some phones, addresses and accounts, the newest first.
func messagesTo(app core.App, recipients []string, users []*user.User, w words) (all []message, err error) {
	for _, to := range recipients {
		if to == "" {
			continue
		}
		unsent, err := otp.UnsentTo(app, to, mostMessages)
		if err != nil {
			return nil, err
		}
		for _, u := range unsent {
			all = append(all, unsentMessage(to, u, users, w))
		}
		sent, err := store.All(app, func(row store.Row) (message, error) { return scanMessage(row, w) },
			`SELECT created, recipient, channel, kind, state, provider, error, entered, resent, history
			FROM outbox WHERE recipient = ? ORDER BY created DESC, rowid DESC LIMIT ?`, to, mostMessages)
		if err != nil {
			return nil, err
		}
		all = append(all, sent...)
	}
	slices.SortStableFunc(all, func(a, b message) int { return b.At.Compare(a.At) })
	return all, nil
}

func scanMessage(row store.Row, w words) (m message, err error) {
	var (
		kind, state string
		resent      bool
		history     types.JSONArray[struct {
			At       types.DateTime `json:"at"`
			Provider string         `json:"provider"`
			Result   string         `json:"result"`
			Ref      string         `json:"ref"`
			Error    string         `json:"error"`
		}]
		stored types.JSONRaw
	)
	err = row.Scan((*store.Time)(&m.At), &m.To, &m.Channel, &kind, &state, &m.provider, &m.Error, (*store.Time)(&m.Entered), &resent, &stored)
	if history.Scan([]byte(stored)) == nil { // the dashboard lets it be edited into anything
		for _, a := range history {
			m.Attempts = append(m.Attempts, attempt{a.At.Time(), a.Provider, w.name("result", a.Result), a.Ref, a.Error})
		}
	}

	m.isCode = compose.Kind(kind).HasCode()
	switch m.Channel {
	case "webhook":
		m.What = w.say("kind.webhook", kind)
	case "push":
		m.What = w.say("kind.push")
	default:
		m.What = w.name("kind", strings.TrimSuffix(kind, "_undo"))
	}
	m.Fate, m.Tone = m.fate(state, resent)
	m.Text = w.say("fate."+m.Fate, m.provider)
	return m, err
}

func (m *message) fate(state string, resent bool) (string, tone) {
	switch {
	case state == "failed":
		return "failed", bad
	case state == "dropped" && strings.HasPrefix(m.Error, "expired"):
		return "expired", bad
	case state != "sent" && state != "delivered" && state != "waiting":
		return "dropped", neutral
	case resent:
		return "resent", warning
	case !m.Entered.IsZero():
		return "entered", good
	case state == "waiting":
		return "waiting", warning
	case m.provider == sms.Console:
		return "console", warning
	case state == "delivered":
		return "delivered", good
	}
	return "sent", neutral
}

// notOpened stands for otp.NoAccount where an account did have the destination.
const notOpened = "not_opened"

func unsentMessage(to string, u otp.Unsent, users []*user.User, w words) message {
	m := message{At: u.At, To: to, Channel: "sms", What: w.name("kind", string(u.Purpose)), Fate: string(u.Why), Tone: bad, isCode: true}
	if strings.Contains(to, "@") {
		m.Channel = "email"
	}
	hadIt := func(a *user.User) bool {
		return (a.Phone == to || a.Email == to) && !a.Created.After(u.At) && (!a.IsDeleted() || a.DeletedAt.After(u.At))
	}
	switch {
	case u.Why == otp.NoAccount && slices.ContainsFunc(users, hadIt):
		m.Fate = notOpened
	case u.Why == otp.TestNumber, u.Why == otp.NotPending:
		m.Tone = warning
	}
	m.Text = w.say("fate." + m.Fate)
	return m
}
