package session

import (
	"cmp"
	"context"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// The longest values that a device may have.
const (
	MaxPushToken = 4096
	MaxAgent     = 512
)

// Device is what an app says of where it runs. All of it is optional.
type Device struct {
	PushToken string
	Agent     string
	Type      string
}

// DeviceTypes lists the values of Device.Type.
func DeviceTypes() []string { return []string{"android", "ios", "huawei", "web"} }

// claimDevice gives a push token to an account, and takes it from the sessions
// that had it, so that their end no longer switches it off.
func (s *Service) claimDevice(ctx context.Context, tx core.App, userID string, d Device) (string, error) {
	if d.PushToken == "" {
		return "", nil
	}
	now := store.Time(s.Now())
	id, err := store.First(tx, store.Column[string],
		`INSERT INTO devices (id, user, device_token, agent_token, type, status, created, updated)
		VALUES (?, ?, ?, substr(?, 1, ?), ?, TRUE, ?, ?)
		ON CONFLICT (device_token) DO UPDATE SET
			user = excluded.user, agent_token = excluded.agent_token, status = TRUE, updated = excluded.updated,
			type = iif(excluded.type = '', type, excluded.type)
		RETURNING id`,
		core.GenerateDefaultRandomId(), userID, d.PushToken, cmp.Or(d.Agent, audit.CallerOf(ctx).UserAgent), MaxAgent, d.Type, now, now)
	if err != nil {
		return "", err
	}
	return id, store.Exec(tx, "UPDATE sessions SET device = '' WHERE device = ?", id)
}

// ReplaceDevice gives the caller's session a new push token, and forgets its old one.
func (s *Service) ReplaceDevice(ctx context.Context, id *Identity, d Device) error {
	return store.Tx(s.App, func(tx core.App) error {
		if _, err := s.Confirm(tx, id); err != nil {
			return err
		}
		known, err := store.First(tx, func(row store.Row) (old Device, err error) {
			err = row.Scan(&old.Type, &old.Agent)
			return old, err
		}, `SELECT device_type, coalesce((SELECT agent_token FROM devices WHERE id = sessions.device), '')
			FROM sessions WHERE id = ?`, id.Session.ID)
		if err != nil {
			return err
		}
		d.Type, d.Agent = cmp.Or(d.Type, known.Type), cmp.Or(d.Agent, known.Agent)

		err = store.Exec(tx, "DELETE FROM devices WHERE id = (SELECT device FROM sessions WHERE id = ?) AND device_token != ?",
			id.Session.ID, d.PushToken)
		if err != nil {
			return err
		}
		deviceID, err := s.claimDevice(ctx, tx, id.User.ID, d)
		if err != nil {
			return err
		}
		return store.Exec(tx, "UPDATE sessions SET device = ?, device_type = ? WHERE id = ?", deviceID, d.Type, id.Session.ID)
	})
}

// Devices lists an account's push tokens that are switched on.
func Devices(app core.App, userID string) ([]Device, error) {
	return store.All(app, func(row store.Row) (d Device, err error) {
		err = row.Scan(&d.PushToken, &d.Agent, &d.Type)
		return d, err
	}, "SELECT device_token, agent_token, type FROM devices WHERE user = ? AND status ORDER BY updated DESC", userID)
}

// ForgetDevices deletes an account's devices. Its sessions must have ended.
func ForgetDevices(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM devices WHERE user = ?", userID)
}

func (s *Service) switchDeviceOff(tx core.App, sessionID string) error {
	return store.Exec(tx, "UPDATE devices SET status = FALSE, updated = ? WHERE id = (SELECT device FROM sessions WHERE id = ?)",
		store.Time(s.Now()), sessionID)
}
