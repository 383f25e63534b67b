package mobile

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
)

func readCodeSignIn(r *api.Request, v *api.Validator) account.CodeSignIn {
	return account.CodeSignIn{Phone: readPhone(v, "phone").Value, Locale: readLocale(v.Text("locale")), Name: readName(r, v)}
}

func sendSignInCode(r *api.Request) error {
	v := r.Validate()
	req := readCodeSignIn(r, v)
	if err := v.Err(); err != nil {
		return err
	}
	return done(r, "code_sent", r.Accounts.SendSignInCode(r.Context(), req))
}

func signInByCode(r *api.Request) error {
	v := r.Validate()
	req, code, open := readCodeSignIn(r, v), readCode(v), ReadSession(v)
	req.Password, req.By = v.Password("password").String(), r.Identity
	if err := v.Err(); err != nil {
		return err
	}
	return replyGrant(r, "logged_in")(r.Accounts.SignInByCode(r.Context(), req, code, open))
}
