package mobile

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
)

func showProfile(r *api.Request) error {
	return Reply(r, "", newUserBody(r, r.Identity.User))
}

func updateProfile(r *api.Request) error {
	v := r.Validate()
	edit := account.ProfileEdit{FullName: readName(r, v), Avatar: v.Text("avatar").Lower().String()}
	if remove := v.Bool("remove_avatar"); remove != nil {
		edit.RemoveAvatar = *remove
	}
	if err := v.Err(); err != nil {
		return err
	}
	return replyUser(r, "profile_updated")(r.Accounts.EditProfile(r.Context(), r.Identity, edit))
}

func updateLocation(r *api.Request) error {
	v := r.Validate()
	lat, lng := v.Text("lat").Required().Number(-90, 90), v.Text("lng").Required().Number(-180, 180)
	if err := v.Err(); err != nil {
		return err
	}
	return replyUser(r, "location_updated")(r.Accounts.SetLocation(r.Context(), r.Identity, lat, lng))
}

func switchLanguage(r *api.Request) error {
	v := r.Validate()
	edit := account.ProfileEdit{Locale: readLocale(v.Value("locale", r.Event.Request.PathValue("locale")))}
	if err := v.Err(); err != nil {
		return err
	}
	return replyUser(r, "locale_updated")(r.Accounts.EditProfile(r.Context(), r.Identity, edit))
}

func switchNotifications(r *api.Request) error {
	return replyUser(r, "notifications_updated")(r.Accounts.ToggleNotifications(r.Context(), r.Identity))
}

func deleteAccount(r *api.Request) error {
	return done(r, "account_deleted", r.Accounts.DeleteOwn(r.Context(), r.Identity))
}
