package session

import (
	"context"
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// minRealToken is the length from which a push token names one device. Apps
// send shorter placeholders, the same from every phone.
const minRealToken = 32

// makeRoom ends the sessions that a new one replaces: the one that it is asked to,
// the account's earlier one on the same device, and those unused the longest if it has too many.
func (s *Service) makeRoom(ctx context.Context, tx core.App, userID string, req Request) error {
	if req.Ends != "" {
		owner, err := ownerOf(tx, req.Ends)
		if owner != "" {
			err = s.end(ctx, tx, owner, req.Ends, ReasonReplaced)
		}
		if err != nil {
			return err
		}
	}
	if device := req.Device; len(device.PushToken) >= minRealToken {
		err := s.endWhere(ctx, tx, userID, ReasonReplaced,
			"(SELECT id FROM devices WHERE device_token = ?) IN (+device, _last_device)", device.PushToken)
		if err != nil {
			return err
		}
	}

	room := s.Config.SessionsPerAccount - 1
	full, err := store.First(tx, store.Column[bool], "SELECT TRUE FROM sessions WHERE user = ? LIMIT 1 OFFSET ?", userID, room)
	if !full {
		return err
	}
	all, err := s.byLastUse(tx, userID)
	if err != nil {
		return err
	}
	for _, old := range slices.Backward(all[room:]) {
		if err := s.end(ctx, tx, userID, old.ID, ReasonReplaced); err != nil {
			return err
		}
	}
	return nil
}
