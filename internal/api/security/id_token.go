package security

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/idtoken"
)

func signInByIDToken(verifier *idtoken.Verifier) func(*api.Request) error {
	return func(r *api.Request) error {
		v := r.Validate()
		provider := v.Text("provider").Required().Lower().In(idtoken.Google, idtoken.Apple, idtoken.Telegram).String()
		raw, nonce := v.Text("id_token").Required().String(), v.Text("nonce").String()
		req := account.OAuth2SignIn{
			Name:    v.Text("full_name").Max(api.MaxText).String(), // Apple tells it to the app alone
			Locale:  v.Text("locale").Locale().String(),
			By:      r.Identity,
			Session: mobile.ReadSession(v),
		}
		if err := v.Err(); err != nil {
			return err
		}
		r.SpeakFor(mobile.Name)
		token, err := verifier.Verify(r.Context(), provider, raw, nonce)
		if err != nil {
			return err
		}
		return r.Welcome(r.Accounts.SignInByIDToken(r.Context(), token, req))
	}
}
