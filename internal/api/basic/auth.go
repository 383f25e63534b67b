package basic

import (
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

const (
	maxPhone    = 20
	maxPassword = 255
)

func readEmail(v *api.Validator) *api.Input {
	return v.Text("email").RequiredWithout("phone_number").Email()
}

func readPhone(v *api.Validator) *api.Input {
	return v.Text("phone_number").RequiredWithout("email").MaxVisible(maxPhone)
}

func register(r *api.Request) error {
	v := r.Validate()
	name := v.Text("name").Max(api.MaxText).String()
	email := readEmail(v).Unique(user.FieldEmail, user.Clients)
	number := readPhone(v)
	stored := phone.Loose(number.String())
	number.Check(stored != "" && !strings.Contains(stored, "@"), "format", "").Map(phone.Loose).Unique(user.FieldPhone, user.Clients)

	req := account.SignUp{
		Profile:  user.User{Name: name, Email: email.String(), Phone: stored},
		Password: v.Password("password").Required().Min(account.MinPassword).Max(maxPassword).Confirmed().String(),
		Session:  &session.Request{Format: session.FormatNumbered},
	}
	if err := v.Err(); err != nil {
		return err
	}
	grant, err := r.Accounts.SignUp(r.Context(), req)
	if err != nil {
		return fault.Rename(err, string(user.FieldPhone), "phone_number")
	}
	return reply(r, grant)
}

func login(r *api.Request) error {
	v := r.Validate()
	req := account.Login{Session: session.Request{Format: session.FormatNumbered}}
	if email := readEmail(v); email.OK() {
		req.Identifiers = append(req.Identifiers, user.Email(email.String()))
	}
	req.Identifiers = append(req.Identifiers, user.Phones(readPhone(v).String(), "")...)
	req.Password = v.Password("password").Required().String()
	if err := v.Err(); err != nil {
		return err
	}
	grant, err := r.Accounts.Login(r.Context(), req)
	if err != nil {
		return err
	}
	return reply(r, grant)
}
