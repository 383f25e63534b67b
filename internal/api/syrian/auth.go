package syrian

import (
	"net/http"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

const dialCode = "+963"

func register(r *api.Request) error {
	v := r.Validate()
	req := account.SignUp{
		Profile: user.User{
			Name:        v.Text("name").Required().Max(api.MaxText).String(),
			Surname:     v.Text("surname").Required().Max(api.MaxText).String(),
			Phone:       syrianPhone(v.Text("phone").Required(), r.Config.SyrianPhoneRule).Unique(user.FieldPhone, user.Clients).String(),
			Email:       v.Text("email").Email().Unique(user.FieldEmail, user.Clients).String(),
			DateOfBirth: v.Text("date_of_birth").Required().PastDay(),
			Gender:      v.Text("gender").Required().In("male", "female").String(),
		},
		Password: readNewPassword(v),
		Session:  &session.Request{Format: session.FormatNumbered},
	}
	if err := v.Err(); err != nil {
		return err
	}
	grant, err := r.Accounts.SignUp(r.Context(), req)
	if err != nil {
		return err
	}
	return reply(r, http.StatusCreated, "registered", grant)
}

// readNewPassword checks a confirmation only if there is one, since the contract asks for none.
func readNewPassword(v *api.Validator) string {
	password := v.Password("password").Required().Min(account.MinPassword).Max(account.MaxPassword)
	if v.Has("password_confirmation") {
		password.Confirmed()
	}
	return password.String()
}

// syrianPhone applies MIFTAH_SYRIAN_PHONE_RULE. The documented form, a 9 and
// nine more digits, is one digit longer than any real mobile.
func syrianPhone(in *api.Input, rule string) *api.Input {
	number, err := phone.Parse(in.String(), "")
	syrian := err == nil && strings.HasPrefix(number.E164, dialCode)
	switch rule {
	case "documented":
		in.Check(syrian && !number.Mobile && dialCode+phone.Clean(in.String()) == number.E164, "documented", "")
	case "real":
		in.Check(syrian && number.Mobile, "real", "")
	default:
		in.Check(syrian, "documented", "").Check(syrian, "or_real", "")
	}
	return in.Map(func(string) string { return number.E164 })
}

func login(r *api.Request) error {
	v := r.Validate()
	req := account.Login{
		Identifiers: user.EmailOrPhones(v.Text("credential").Required().Max(api.MaxText).String()),
		Password:    v.Password("password").Required().String(),
		Session:     session.Request{Format: session.FormatNumbered},
	}
	if err := v.Err(); err != nil {
		return err
	}
	grant, err := r.Accounts.Login(r.Context(), req)
	if err != nil {
		return err
	}
	return reply(r, http.StatusOK, "logged_in", grant)
}
