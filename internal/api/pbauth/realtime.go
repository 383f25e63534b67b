package pbauth

import (
	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/subscriptions"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

const clientSessionKey = "miftahSession"

// client is a realtime client whose auth lasts only as long as its session.
type client struct {
	subscriptions.Client
	door *door
}

func (d *door) connect(e *core.RealtimeConnectRequestEvent) error {
	e.Client = &client{e.Client, d}
	return e.Next()
}

func subscribe(e *core.RealtimeSubscribeRequestEvent) error {
	var sessionID string
	if id, err := Identity(e.RequestEvent); err == nil {
		sessionID = id.Session.ID
	}
	e.Client.Set(clientSessionKey, sessionID)
	return e.Next()
}

// Get checks the session whenever the auth is read, which PocketBase does
// before it applies a rule to each message. A dead one reads as a guest.
func (c *client) Get(key string) any {
	value := c.Client.Get(key)
	if key != apis.RealtimeClientAuthKey {
		return value
	}
	record, _ := value.(*core.Record)
	if record != nil && !isUser(record) {
		return value
	}
	sessionID, _ := c.Client.Get(clientSessionKey).(string)
	if sessionID == "" {
		return nil
	}
	id, err := c.door.Sessions.Check(sessionID)
	if err != nil {
		return nil
	}

	// PocketBase forgets the record at a new password or email, which this session has outlived.
	if record == nil || record.Id != id.User.ID {
		if record, err = c.door.App.FindRecordById(user.Collection, id.User.ID); err != nil {
			return nil
		}
		c.Set(key, record)
	}
	return record
}
