package notify

import (
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Gate answers the outbox's questions about accounts.
type Gate struct{ Now func() time.Time }

type device struct{ id, token, kind string }

// devicesOf reads devices that are switched on. The condition is SQL, never input.
func devicesOf(app core.App, condition string, args ...any) ([]device, error) {
	return store.All(app, func(row store.Row) (d device, err error) {
		err = row.Scan(&d.id, &d.token, &d.kind)
		return d, err
	}, "SELECT id, device_token, type FROM devices WHERE status AND "+condition, args...)
}

func (g Gate) refusal(u *user.User, d device, important bool) Reason {
	switch now := g.Now(); {
	case u.Banned(now):
		return Banned
	case u.Gate(now) != nil:
		return Inactive
	case !u.Notify && !important:
		return NotificationsOff
	case d.kind == "huawei": // its token is not FCM's
		return Huawei
	}
	return ""
}

// PushToken implements outbox.Accounts. A device that another account has signed in on is not this one's any more.
func (g Gate) PushToken(app core.App, userID, deviceID string, important bool) (token, whyNot string, err error) {
	u, err := user.ByID(app, userID)
	if u == nil {
		return "", string(Inactive), err
	}
	devices, err := devicesOf(app, "id = ? AND +user = ?", deviceID, userID)
	if len(devices) == 0 {
		return "", string(SignedOut), err
	}
	return devices[0].token, string(g.refusal(u, devices[0], important)), nil
}

// SwitchOff implements outbox.Accounts. The session stays, and its app can bring a new token.
func (g Gate) SwitchOff(app core.App, token string) error {
	return store.Exec(app, "UPDATE devices SET status = FALSE, updated = ? WHERE device_token = ?", store.Time(g.Now()), token)
}

// Exists implements outbox.Accounts.
func (Gate) Exists(app core.App, userID string) (bool, error) {
	return store.First(app, store.Column[bool], "SELECT TRUE FROM users WHERE id = ?", userID)
}
