package marketplace

import (
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

type userBody struct {
	ID        int64   `json:"id"`
	Username  string  `json:"username"`
	Email     string  `json:"email"`
	Role      string  `json:"role"`
	FullName  string  `json:"full_name"`
	AvatarURL string  `json:"avatar_url,omitempty"` // not in the contract
	CreatedAt *string `json:"created_at,omitzero"`
}

func newUserBody(r *api.Request, u *user.User) userBody {
	body := userBody{ID: u.Number, Username: u.Username, Email: u.Email, Role: strings.ToUpper(string(u.Role)), FullName: u.FullName()}
	if u.AvatarFile != "" {
		body.AvatarURL = r.URL(media.Image{ID: u.Avatar, File: u.AvatarFile}.Path())
	}
	return body
}

// newDatedBody adds created_at, which the contract leaves out of a login.
func newDatedBody(r *api.Request, u *user.User) userBody {
	body := newUserBody(r, u)
	body.CreatedAt = api.Timestamp(u.Created)
	return body
}

// ShowCaller answers with the caller's account, bare.
func ShowCaller(r *api.Request) error { return r.JSON(http.StatusOK, newDatedBody(r, r.Identity.User)) }
