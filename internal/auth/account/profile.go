package account

import (
	"context"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// ProfileEdit is what users may change about themselves. An empty field stays as it is.
type ProfileEdit struct {
	FullName     string
	Avatar       string // the id or URL of one of their own uploads
	RemoveAvatar bool   // wins over Avatar
	Locale       string
}

// EditProfile changes the caller's account.
func (s *Service) EditProfile(ctx context.Context, id *session.Identity, edit ProfileEdit) (*user.User, error) {
	return asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		var avatar string
		if !edit.RemoveAvatar {
			var err error
			if avatar, err = media.Choose(tx, u, edit.Avatar); err != nil {
				return nil, err
			}
		}
		return s.change(ctx, tx, u.ID, func(u *user.User) {
			if edit.FullName != "" && edit.FullName != u.FullName() {
				u.Name, u.Surname = edit.FullName, ""
			}
			u.Avatar = avatar
			if edit.Locale != "" {
				u.Locale = edit.Locale
			}
		})
	})
}

// ToggleNotifications switches the caller's wish for push notifications.
func (s *Service) ToggleNotifications(ctx context.Context, id *session.Identity) (*user.User, error) {
	return asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		return s.change(ctx, tx, u.ID, func(u *user.User) { u.Notify = !u.Notify })
	})
}

// SetLocation stores where the caller is.
func (s *Service) SetLocation(ctx context.Context, id *session.Identity, lat, lng float64) (*user.User, error) {
	return asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		record, err := tx.FindRecordById(user.Collection, u.ID)
		if err != nil {
			return nil, err
		}
		record.Set(user.FieldLocation, types.GeoPoint{Lat: lat, Lon: lng})
		return save(ctx, tx, record, u)
	})
}

// DeleteOwn soft-deletes the caller's account.
func (s *Service) DeleteOwn(ctx context.Context, id *session.Identity) error {
	_, err := asOwner(s, id, func(tx core.App, u *user.User) (*user.User, error) {
		if _, err := s.Sessions.Fresh(tx, id, u, session.Guarded); err != nil {
			return nil, err
		}
		return s.change(ctx, tx, u.ID, func(u *user.User) { u.DeletedAt = s.Now() })
	})
	return err
}
