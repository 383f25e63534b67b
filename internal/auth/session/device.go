package session

import (
	"cmp"
	"context"
	"errors"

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
	return id, store.Exec(tx, "UPDATE sessions SET _last_device = device, device = '' WHERE device = ?", id)
}

// ReplaceDevice gives the caller's session a new push token, and forgets its old one.
func (s *Service) ReplaceDevice(ctx context.Context, id *Identity, d Device) error {
	return store.Tx(s.App, func(tx core.App) error {
		if _, err := s.Confirm(tx, id); err != nil {
			return err
		}
		return s.moveDevice(ctx, tx, id, d)
	})
}

// DeviceChange is what a refresh says of its device. All of it is optional.
type DeviceChange struct {
	Device
	OldPushToken string // one that the app no longer has
}

func (s *Service) changeDevice(ctx context.Context, tx core.App, id *Identity, change DeviceChange) error {
	if old := change.OldPushToken; old != "" && old != change.PushToken {
		const own = "SELECT id FROM devices WHERE device_token = ? AND +user = ?"
		err := errors.Join(
			store.Exec(tx, "UPDATE sessions SET device = '' WHERE device = ("+own+")", old, id.User.ID),
			store.Exec(tx, "DELETE FROM devices WHERE id = ("+own+")", old, id.User.ID),
		)
		if err != nil {
			return err
		}
	}
	if change.Device == (Device{}) {
		return nil
	}
	return s.moveDevice(ctx, tx, id, change.Device)
}

// moveDevice changes what d gives of a session's device, and keeps the rest.
func (s *Service) moveDevice(ctx context.Context, tx core.App, id *Identity, d Device) error {
	known, err := store.First(tx, func(row store.Row) (old Device, err error) {
		err = row.Scan(&old.Type, &old.Agent, &old.PushToken)
		return old, err
	}, `SELECT device_type, coalesce(agent_token, user_agent), coalesce(device_token, '')
		FROM sessions LEFT JOIN devices ON devices.id = sessions.device WHERE sessions.id = ?`, id.Session.ID)
	d = Device{PushToken: cmp.Or(d.PushToken, known.PushToken), Type: cmp.Or(d.Type, known.Type), Agent: cmp.Or(d.Agent, known.Agent)}
	if err != nil || d == known {
		return err
	}

	if d.PushToken != known.PushToken {
		if err := store.Exec(tx, "DELETE FROM devices WHERE device_token = ?", known.PushToken); err != nil {
			return err
		}
	}
	deviceID, err := s.claimDevice(ctx, tx, id.User.ID, d)
	if err != nil {
		return err
	}
	return store.Exec(tx, "UPDATE sessions SET device = ?, _last_device = '', device_type = ?, user_agent = ? WHERE id = ?",
		deviceID, d.Type, d.Agent, id.Session.ID)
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
