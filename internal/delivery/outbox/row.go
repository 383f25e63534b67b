package outbox

import (
	"slices"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/delivery/failure"
)

const (
	channelSMS     = "sms"
	channelEmail   = "email"
	channelWebhook = "webhook"
	channelPush    = "push"

	// ofCodes picks the rows of codes and notices. The dashboard lets a channel be cleared.
	ofCodes = "channel IN ('sms', 'email', '')"
)

type state string

const (
	stateWaiting   state = "waiting"
	stateSent      state = "sent"      // a provider accepted it
	stateDelivered state = "delivered" // and a receipt confirmed it
	stateFailed    state = "failed"    // no provider is left to try
	stateDropped   state = "dropped"   // its code died first
)

type result string

const (
	resultQueued      result = "queued" // accepted, and followed until it is one of the next three
	resultSent        result = "sent"
	resultDelivered   result = "delivered"
	resultUndelivered result = "undelivered"
	resultRefused     result = "refused"
	resultError       result = "error" // the only failure that is tried again
)

type attempt struct {
	At       types.DateTime `json:"at"`
	Provider string         `json:"provider"`
	Result   result         `json:"result"`
	Ref      string         `json:"ref,omitempty"`
	Error    string         `json:"error,omitempty"`
}

// row is a record of the outbox collection. It is written as plain SQL: this
// is bookkeeping on the path of every sign-up, and no record hook needs it.
type row struct {
	ID        string                   `db:"pk,id"`
	Recipient string                   `db:"recipient"`
	Channel   string                   `db:"channel"`
	Kind      Kind                     `db:"kind"`
	Locale    string                   `db:"locale"`
	CodeID    string                   `db:"code_id"`
	State     state                    `db:"state"`
	Provider  string                   `db:"provider"`
	Ref       string                   `db:"ref"`
	Attempts  int                      `db:"attempts"`
	Error     string                   `db:"error"`
	History   types.JSONArray[attempt] `db:"history"`
	ResendOf  string                   `db:"resend_of"`
	Entered   types.DateTime           `db:"entered"`
	Resent    bool                     `db:"resent"`
	Prefix    string                   `db:"prefix"`
	Payload   types.JSONRaw            `db:"payload"`
	Due       types.DateTime           `db:"due"`
	Expires   types.DateTime           `db:"expires"`
	Created   types.DateTime           `db:"created"`
	Updated   types.DateTime           `db:"updated"`
}

// TableName implements dbx.TableModel.
func (*row) TableName() string { return "outbox" }

// channelOf is asked at each attempt. A code's stored channel is only for display:
// an edit in the dashboard can set it at odds with the recipient.
func channelOf(recipient string) string {
	if isEmail(recipient) {
		return channelEmail
	}
	return channelSMS
}

func newRow(m Message, now time.Time) *row {
	return &row{
		ID: core.GenerateDefaultRandomId(), State: stateWaiting,
		Recipient: m.To, Channel: channelOf(m.To), Kind: m.Kind, Locale: compose.Locale(m.Locale), CodeID: m.CodeID,
		Expires: dateTime(m.Expires), Created: dateTime(now), Updated: dateTime(now),
	}
}

func findRow(app core.App, where dbx.HashExp) (*row, error) {
	r := new(row)
	return r, app.DB().Select().Where(where).One(r)
}

// note adds an attempt to the history. One without an error sends the row,
// unless the provider only queues what it accepts.
func (r *row) note(at time.Time, provider, ref string, queues bool, err error) {
	a := attempt{At: dateTime(at), Provider: provider, Ref: ref, Result: resultSent}
	switch {
	case err == nil && queues:
		a.Result = resultQueued
	case err == nil:
		r.State = stateSent
	case failure.IsFinal(err):
		a.Result, a.Error = resultRefused, err.Error()
	default:
		a.Result, a.Error = resultError, err.Error()
	}

	r.History = append(r.History, a)
	r.Attempts++
	r.Provider, r.Ref, r.Error = provider, ref, a.Error
}

// untried gives the providers of a route that may still take the message.
func (r *row) untried(route []string) []string {
	return slices.DeleteFunc(slices.Clone(route), func(provider string) bool {
		return slices.ContainsFunc(r.History, func(a attempt) bool {
			return a.Provider == provider && a.Result != resultError
		})
	})
}

// save writes the row, and wipes its code once nothing can need it.
func (o *Outbox) save(app core.App, r *row) error {
	r.Updated = dateTime(o.opts.Now())
	return app.RunInTransaction(func(tx core.App) error {
		if err := tx.DB().Model(r).Update("State", "Provider", "Ref", "Attempts", "Error", "History", "Updated"); err != nil {
			return err
		}
		if r.State == stateWaiting || o.awaitsReceipt(r) {
			return nil
		}
		return wipeCode(tx, r.ID)
	})
}

func dateTime(t time.Time) types.DateTime {
	d, _ := types.ParseDateTime(t) // a time.Time always parses
	return d
}
