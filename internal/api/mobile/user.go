package mobile

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

type userBody struct {
	ID        string     `json:"id"`
	FullName  *string    `json:"full_name"`
	Name      string     `json:"name,omitempty"`
	Gender    string     `json:"gender,omitempty"`
	UserType  user.Class `json:"user_type"`
	Email     *string    `json:"email"`
	Phone     *string    `json:"phone"`
	PhoneCode *string    `json:"phone_code"`
	Avatar    *string    `json:"avatar"`
	IsActive  bool       `json:"is_active"`
	Locale    string     `json:"locale"`
	IsNotify  bool       `json:"is_notify"`
	Token     string     `json:"token,omitempty"`
	IsNew     *bool      `json:"is_new,omitzero"`
}

func newUserBody(r *api.Request, u *user.User) *userBody {
	dialCode, national := phone.Split(u.Phone)
	body := &userBody{
		ID:        u.ID,
		FullName:  api.Null(u.FullName()),
		UserType:  u.Class(),
		Email:     api.Null(u.Email),
		Phone:     api.Null(national),
		PhoneCode: api.Null(dialCode),
		IsActive:  u.Status == user.Active,
		Locale:    u.Locale,
		IsNotify:  u.Notify,
	}
	if customerDialect(r) {
		body.Name, body.Gender = u.FullName(), u.Gender
	}
	if u.AvatarFile != "" {
		body.Avatar = api.Null(r.URL(media.Image{ID: u.Avatar, File: u.AvatarFile}.Path()))
	}
	return body
}

// replyUser answers an operation whose result is the account.
func replyUser(r *api.Request, message string) func(*user.User, error) error {
	return func(u *user.User, err error) error {
		if err != nil {
			return err
		}
		return Reply(r, message, newUserBody(r, u))
	}
}

// replyGrant answers a sign-in.
func replyGrant(r *api.Request, message string) func(*session.Grant, error) error {
	return func(grant *session.Grant, err error) error {
		if err != nil {
			return err
		}
		body := newUserBody(r, grant.User)
		body.Token = grant.Token
		if grant.Method == session.ByCode || grant.Method == session.ByOAuth2 {
			body.IsNew = &grant.IsNew
		}
		return Reply(r, message, body)
	}
}

// ShowCaller answers with the caller's account, be they a client or an admin.
func ShowCaller(r *api.Request) error { return showProfile(r) }
