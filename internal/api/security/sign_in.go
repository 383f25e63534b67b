package security

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/session"
)

func passkeyOptions(r *api.Request) error {
	options, err := r.Accounts.PasskeyOptions()
	return reply(r, "", optionsBody{options}, err)
}

func signInByPasskey(r *api.Request) error {
	v := r.Validate()
	assertion, open := readCredential(v), mobile.ReadSession(v)
	if err := v.Err(); err != nil {
		return err
	}
	if !r.Config.Serves(mobile.Name) { // no route would renew its JWT
		open.Format = session.FormatNumbered
	}
	r.SpeakFor(mobile.Name)
	return r.Welcome(r.Accounts.SignInByPasskey(r.Context(), assertion, open))
}

func finishSignIn(r *api.Request) error {
	v := r.Validate()
	token := v.Text("mfa_token").Required().String()
	v.Text(factor.Field).Required() // the core reads it, as it does beside a password
	if err := v.Err(); err != nil {
		return err
	}
	return r.Welcome(r.Accounts.FinishSignIn(r.Context(), token))
}
