package mobile

import (
	"cmp"

	"github.com/miftah-auth/miftah/internal/api"
)

func forget(r *api.Request) error {
	v, target, err := withTarget(r)
	if err := cmp.Or(err, v.Err()); err != nil {
		return err
	}
	return done(r, "code_sent", r.Accounts.Forget(r.Context(), target))
}

func checkReset(r *api.Request) error {
	v, target, err := withTarget(r)
	code := readCode(v)
	if err := cmp.Or(err, v.Err()); err != nil {
		return err
	}
	return done(r, "verified", r.Accounts.CheckReset(r.Context(), target, code))
}

func reset(r *api.Request) error {
	v, target, err := withTarget(r)
	code, password := readCode(v), readNewPassword(r, v)
	if err := cmp.Or(err, v.Err()); err != nil {
		return err
	}
	return done(r, "password_updated", r.Accounts.Reset(r.Context(), target, code, password))
}

// showPasswordState tells an app whether to ask for the current password. The profile's fields are fixed.
func showPasswordState(r *api.Request) error {
	return Reply(r, "", struct {
		IsSet bool `json:"is_set"`
	}{r.Identity.User.HasPassword()})
}

func updatePassword(r *api.Request) error {
	v := r.Validate()
	current := v.Password("current_password")
	if r.Identity.User.HasPassword() {
		current.Required()
	}
	password := readNewPassword(r, v)
	if err := v.Err(); err != nil {
		return err
	}
	return done(r, "password_updated", r.Accounts.ChangePassword(r.Context(), r.Identity, current.String(), password))
}
