package outbox

import (
	"slices"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
)

const (
	// resendWindow is how long after a code that was not entered another counts as its resend.
	resendWindow = 15 * time.Minute

	// threadLength bounds how many of a recipient's messages are looked at.
	threadLength = 20
)

// thread is a recipient's latest messages with a code, the newest first.
type thread []*row

func threadOf(app core.App, recipient string) (t thread, err error) {
	err = app.DB().NewQuery("SELECT * FROM outbox WHERE recipient = {:to} AND code_id != '' ORDER BY created DESC, rowid DESC LIMIT {:n}").
		Bind(dbx.Params{"to": recipient, "n": threadLength}).All(&t)
	return t, err
}

func (t thread) find(match func(*row) bool) *row {
	if i := slices.IndexFunc(t, match); i >= 0 {
		return t[i]
	}
	return nil
}

func (t thread) entered(codeID string) bool {
	return t.find(func(r *row) bool { return r.CodeID == codeID && !r.Entered.IsZero() }) != nil
}

// unanswered gives the id of the message that a new one of a kind resends, or "".
func (t thread) unanswered(kind Kind, now time.Time) string {
	last := t.find(func(r *row) bool { return r.Kind == kind })
	if last == nil || t.entered(last.CodeID) || now.Sub(last.Created.Time()) > resendWindow && now.After(last.Expires.Time()) {
		return ""
	}
	return last.ID
}

// chain gives a message and those that it resends, the newest first.
func (t thread) chain(id string) (chain []*row) {
	for _, r := range t {
		if r.ID == id {
			chain, id = append(chain, r), r.ResendOf
		}
	}
	return chain
}

// overtaken reports whether a later message carries r's code, so that trying r again would send it twice.
func (o *Outbox) overtaken(r *row) (bool, error) {
	if r.CodeID == "" || r.Attempts == 0 {
		return false, nil
	}
	t, err := threadOf(o.app, r.Recipient)
	return t.find(func(later *row) bool { return later.ResendOf == r.ID && later.CodeID == r.CodeID }) != nil, err
}

// Entered notes, in the caller's transaction, that a recipient has entered a
// code. Only the first time counts.
func (o *Outbox) Entered(app core.App, to, codeID string) error {
	return app.RunInTransaction(func(tx core.App) error {
		t, err := threadOf(tx, to)
		last := t.find(func(r *row) bool { return r.CodeID == codeID })
		if err != nil || last == nil || t.entered(codeID) {
			return err
		}

		resent := false // until the last sender is passed
		for _, r := range t.chain(last.ID) {
			r.Entered, r.Resent = dateTime(o.opts.Now()), resent
			if provider := o.senderOf(r); provider != "" && channelOf(to) == channelSMS {
				if err := o.learn(tx, r, provider); err != nil {
					return err
				}
				resent = true
			}
			if err := tx.DB().Model(r).Update("Entered", "Resent", "Prefix"); err != nil {
				return err
			}
		}
		return nil
	})
}

// senderOf gives the provider that took a message, or "". A user can be quicker
// than the provider's answer, so one that is being asked counts too.
func (o *Outbox) senderOf(r *row) string {
	if provider, ok := o.asking.Load(r.ID); ok {
		return provider.(string)
	}
	if r.State == stateSent || r.State == stateDelivered || r.queued() {
		return r.Provider
	}
	return ""
}
