package marketplace

import (
	"net/http"

	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/fault"
)

type doneBody struct {
	Message   string `json:"message"`
	AvatarURL string `json:"avatar_url,omitempty"`
}

func updatePassword(r *api.Request) error {
	v := r.Validate()
	current := v.Password("current_password")
	if r.Identity.User.HasPassword() {
		current.Required()
	}
	password := v.Password("new_password").Required().Min(account.MinPassword).Max(account.MaxPassword).String()
	again := v.Password("confirm_password").Required()
	again.Check(again.String() == password, "confirmed", "")
	if err := v.Err(); err != nil {
		return err
	}
	if err := r.Accounts.ChangePassword(r.Context(), r.Identity, current.String(), password); err != nil {
		return fault.Rename(err, "password", "new_password")
	}
	return r.JSON(http.StatusOK, doneBody{Message: r.Text("password_changed")})
}

func updateAvatar(r *api.Request) error {
	return r.File("avatar", func(file *filesystem.File) error {
		image, err := r.Media.Save(r.Context(), r.Identity, file)
		if err != nil {
			return fault.Rename(err, "file", "avatar")
		}
		if _, err := r.Accounts.EditProfile(r.Context(), r.Identity, account.ProfileEdit{Avatar: image.ID}); err != nil {
			return err
		}
		return r.JSON(http.StatusOK, doneBody{r.Text("avatar_changed"), r.URL(image.Path())})
	})
}
