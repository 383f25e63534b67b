package security

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

func reauth(r *api.Request) error {
	v := r.Validate()
	req := account.Reauth{Code: v.Text("code").Code(), Passkey: v.JSON("credential")}
	password := v.Password("password")
	if req.Code == "" && req.Passkey == nil {
		password.Required()
	}
	req.Password = password.String()
	if err := v.Err(); err != nil {
		return err
	}
	return reply(r, "reauthenticated", struct {
		FreshFor int `json:"fresh_for"`
	}{int(r.Config.ReauthWindow.Seconds())}, r.Accounts.Reauthenticate(r.Context(), r.Identity, req))
}

func sendReauthCode(r *api.Request) error {
	v := r.Validate()
	wanted := v.Text("auth_type").Lower().In(string(user.FieldPhone), string(user.FieldEmail)).String()
	if err := v.Err(); err != nil {
		return err
	}
	field, err := r.Accounts.SendReauthCode(r.Context(), r.Identity, user.Field(wanted))
	return reply(r, "code_sent", struct {
		AuthType user.Field `json:"auth_type"`
	}{field}, err)
}
