package v1

import (
	"net/http"
	"strconv"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

const (
	defaultPerPage = 25
	maxPerPage     = 100
	maxPage        = 100_000
)

// accountBody is the contract's user, with what an admin needs besides.
type accountBody struct {
	userBody
	UUID               string      `json:"uuid"`
	IsSuper            bool        `json:"is_super"`
	Status             user.Status `json:"status"`
	Banned             bool        `json:"banned"`
	BannedUntil        *string     `json:"banned_until"`
	Locale             string      `json:"locale"`
	EmailVerifiedAt    *string     `json:"email_verified_at"`
	WhatsAppVerifiedAt *string     `json:"whatsapp_verified_at"`
	CreatedAt          *string     `json:"created_at"`
	UpdatedAt          *string     `json:"updated_at"`
	DeletedAt          *string     `json:"deleted_at"`
}

func newAccountBody(r *api.Request, u *user.User) accountBody {
	body := accountBody{
		userBody: newUserBody(r, u), UUID: u.ID, IsSuper: u.IsSuper, Status: u.Status, Locale: u.Locale, Banned: u.Banned(r.Now()),
		EmailVerifiedAt: api.Timestamp(u.EmailProvenAt), WhatsAppVerifiedAt: api.Timestamp(u.PhoneProvenAt),
		CreatedAt: api.Timestamp(u.Created), UpdatedAt: api.Timestamp(u.Updated), DeletedAt: api.Timestamp(u.DeletedAt),
	}
	if body.Banned {
		body.BannedUntil = api.Timestamp(u.BannedUntil)
	}
	return body
}

func readRole(v *api.Validator) user.Role {
	in := v.Text("role").In(string(user.RoleUser), string(user.RoleCustomer), string(user.RoleProvider), string(user.RoleAdmin))
	return user.Role(in.String())
}

func readStatus(v *api.Validator) user.Status {
	return user.Status(v.Text("status").In(string(user.Pending), string(user.Active), string(user.Disabled)).String())
}

func listUsers(r *api.Request) error {
	v := r.Validate()
	q := directory.Query{
		Search:  v.Text("search").Max(api.MaxText).String(),
		Role:    readRole(v),
		Status:  readStatus(v),
		Banned:  v.Bool("banned"),
		Page:    v.Text("page").Integer(1, maxPage, 1),
		PerPage: v.Text("per_page").Integer(1, maxPerPage, defaultPerPage),
	}
	if deleted := v.Bool("deleted"); deleted != nil {
		q.Deleted = *deleted
	}
	if err := v.Err(); err != nil {
		return err
	}

	page, err := directory.List(r.App, q, r.Now())
	if err != nil {
		return err
	}
	users := make([]accountBody, len(page.Users))
	for i, u := range page.Users {
		users[i] = newAccountBody(r, u)
	}
	return reply(r, http.StatusOK, "users", struct {
		Users   []accountBody `json:"users"`
		Page    int           `json:"page"`
		PerPage int           `json:"per_page"`
		HasMore bool          `json:"has_more"`
	}{users, q.Page, q.PerPage, page.HasMore})
}

// onUser makes the handler of an action on the account in the path. It answers
// with the account as the action left it.
func onUser(message string, act func(r *api.Request, target *user.User) (*user.User, error)) func(*api.Request) error {
	return func(r *api.Request) error {
		number, err := strconv.ParseInt(r.Event.Request.PathValue("id"), 10, 64)
		if err != nil {
			return fault.NotFound
		}
		u, err := user.ByNumber(r.App, number)
		if err != nil {
			return err
		}
		if u == nil {
			return fault.NotFound
		}
		if u, err = act(r, u); err != nil {
			return fault.Rename(err, string(user.FieldPhone), "whatsapp")
		}
		return reply(r, http.StatusOK, message, struct {
			User accountBody `json:"user"`
		}{newAccountBody(r, u)})
	}
}
