package v1

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

func showUser(_ *api.Request, u *user.User) (*user.User, error) { return u, nil }

// updateUser changes the keys that are sent. Null removes a name or an identifier.
func updateUser(r *api.Request, u *user.User) (*user.User, error) {
	v := r.Validate()
	var edit account.AdminEdit
	if v.Sent("name") {
		in := v.Text("name")
		if in.String() != u.FullName() {
			in.Max(api.MaxText)
		}
		edit.FullName = new(in.String())
	}
	if v.Sent("email") {
		edit.Identifiers = append(edit.Identifiers, user.Email(v.Text("email").Email().String()))
	}
	if v.Sent("username") {
		edit.Identifiers = append(edit.Identifiers, user.Username(v.Text("username").Max(api.MaxText).String()))
	}
	// Another API may have stored a number that this one's pattern refuses.
	if in := v.Text("whatsapp"); v.Sent("whatsapp") && in.String() != u.Phone {
		edit.Identifiers = append(edit.Identifiers, user.Phone(whatsApp(in).String()))
	}
	edit.Password = v.Password("password").Confirmed().Min(account.MinPassword).Max(account.MaxPassword).String()
	edit.CurrentPassword = v.Password("current_password").String()
	edit.Role, edit.IsSuper, edit.Status = readRole(v), v.Bool("is_super"), readStatus(v)
	edit.Locale = v.Text("locale").Locale().String()
	if err := v.Err(); err != nil {
		return nil, err
	}
	return r.Accounts.Edit(r.Context(), r.Identity, u.Number, edit)
}

func banUser(r *api.Request, u *user.User) (*user.User, error) {
	v := r.Validate()
	until := v.Text("until").Digits().Time()
	if err := v.Err(); err != nil {
		return nil, err
	}
	return r.Accounts.Ban(r.Context(), r.Identity, u.Number, until)
}

func unbanUser(r *api.Request, u *user.User) (*user.User, error) {
	return r.Accounts.Unban(r.Context(), r.Identity, u.Number)
}

func deleteUser(r *api.Request, u *user.User) (*user.User, error) {
	return r.Accounts.Delete(r.Context(), r.Identity, u.Number)
}

func restoreUser(r *api.Request, u *user.User) (*user.User, error) {
	return r.Accounts.Restore(r.Context(), r.Identity, u.Number)
}

func releasePhone(r *api.Request, u *user.User) (*user.User, error) {
	return r.Accounts.ReleasePhone(r.Context(), r.Identity, u.Number)
}

func endSessions(r *api.Request, u *user.User) (*user.User, error) {
	return r.Accounts.EndSessions(r.Context(), r.Identity, u.Number)
}

func resetFactors(r *api.Request, u *user.User) (*user.User, error) {
	return r.Accounts.ResetFactors(r.Context(), r.Identity, u.Number)
}
