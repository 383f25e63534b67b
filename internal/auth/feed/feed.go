// Package feed tells a team's other services what has happened to accounts and
// sessions. Each event is stored as a webhook, in the transaction of its cause.
package feed

import (
	"context"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/delivery/webhook"
)

// Feed turns changes into events. It reads and writes nothing for one that no receiver wants.
type Feed struct {
	outbox *outbox.Outbox
	now    func() time.Time
}

// New makes the feed of an outbox.
func New(o *outbox.Outbox, now func() time.Time) *Feed { return &Feed{o, now} }

type event[U any] struct {
	Type      webhook.Type `json:"type"`
	Timestamp optional     `json:"timestamp"`
	Data      data[U]      `json:"data"`
}

type data[U any] struct {
	User U `json:"user"`
	details
	API optional `json:"api"`
}

// details is what only some types of event have.
type details struct {
	Changed []string `json:"changed,omitempty"`
	Session *session `json:"session,omitempty"`
	Reason  string   `json:"reason,omitempty"`
}

// tell stores an event with the account as the transaction has it now.
func (f *Feed) tell(ctx context.Context, tx core.App, t webhook.Type, userID string, d details) error {
	if !f.outbox.WantsWebhook(t) {
		return nil
	}
	u, err := user.ByID(tx, userID)
	if u == nil {
		return err
	}
	return enqueue(ctx, f, tx, t, userID, accountOf(u, f.now()), d)
}

func enqueue[U any](ctx context.Context, f *Feed, tx core.App, t webhook.Type, userID string, u U, d details) error {
	e := event[U]{t, moment(f.now()), data[U]{u, d, optional(audit.CallerOf(ctx).API)}}
	body, err := json.Marshal(e, jsontext.AllowInvalidUTF8(true)) // a garbled name must not block a ban
	if err != nil {
		return err
	}
	return f.outbox.EnqueueWebhook(tx, userID, t, body)
}

// optional is a text that is null when empty.
type optional string

func (s optional) MarshalJSONTo(out *jsontext.Encoder) error {
	if s == "" {
		return out.WriteToken(jsontext.Null)
	}
	return out.WriteToken(jsontext.String(string(s)))
}

// moment is a time in ISO 8601, or null for "never".
func moment(t time.Time) optional {
	if t.IsZero() {
		return ""
	}
	return optional(t.UTC().Format("2006-01-02T15:04:05.000Z"))
}
