package feed

import (
	"context"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/webhook"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// session is data.session. Its id opens nothing.
type session struct {
	ID         string   `json:"id"`
	API        optional `json:"api"`
	Method     string   `json:"method"`
	DeviceType optional `json:"device_type"`
	IP         optional `json:"ip"`
	UserAgent  optional `json:"user_agent"`
	Created    optional `json:"created"`
}

// SessionCreated tells of a session that has just been stored.
func (f *Feed) SessionCreated(ctx context.Context, tx core.App, userID, sessionID string) error {
	return f.tellOfSession(ctx, tx, webhook.SessionCreated, userID, sessionID, "")
}

// SessionEnding tells of a session whose row is about to go.
func (f *Feed) SessionEnding(ctx context.Context, tx core.App, userID, sessionID, reason string) error {
	return f.tellOfSession(ctx, tx, webhook.SessionEnded, userID, sessionID, reason)
}

func (f *Feed) tellOfSession(ctx context.Context, tx core.App, t webhook.Type, userID, sessionID, reason string) error {
	if !f.outbox.WantsWebhook(t) {
		return nil
	}
	s, err := store.First(tx, func(row store.Row) (*session, error) {
		s, created := &session{ID: sessionID}, time.Time{}
		err := row.Scan(&s.API, &s.Method, &s.DeviceType, &s.IP, &s.UserAgent, (*store.Time)(&created))
		s.Created = moment(created)
		return s, err
	}, "SELECT api, method, device_type, ip, user_agent, created FROM sessions WHERE id = ?", sessionID)
	if s == nil {
		return err
	}
	return f.tell(ctx, tx, t, userID, details{Session: s, Reason: reason})
}
