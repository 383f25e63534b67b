// Package security is the routes by which any account, of any API, proves itself
// again, manages its factors and downloads its data. They use the mobile API's envelope,
// and are there whichever APIs are on. docs/guides/two-step.md is their reference.
package security

import (
	"embed"
	"net/http"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/auth/idtoken"
)

// Name labels the routes in metrics and the audit trail. It is no value of MIFTAH_APIS.
const Name = "account"

//go:embed messages
var messages embed.FS

// API describes the routes.
func API(idTokens *idtoken.Verifier) api.API {
	const get, post, del = http.MethodGet, http.MethodPost, http.MethodDelete
	own := func(method, path string, enrols api.Enrols, handle func(*api.Request) error) api.Route {
		return api.Route{Method: method, Path: "/api/account/" + path, Access: api.SignedIn, Rescue: true, Enrols: enrols, Handle: handle}
	}
	return api.API{
		Name: Name,
		Routes: []api.Route{
			own(post, "reauth", api.BySession, reauth),
			own(post, "reauth/send", api.BySession, sendReauthCode),

			own(get, "factors", api.ByToken, listFactors),
			own(post, "totp", api.ByToken, startTOTP),
			own(post, "totp/confirm", api.ByToken, confirmTOTP),
			own(del, "totp", api.Never, removeTOTP),
			own(post, "recovery-codes", api.Never, renewRecoveryCodes),
			own(post, "passkeys/options", api.ByToken, startPasskey),
			own(post, "passkeys", api.ByToken, addPasskey),
			own(del, "passkeys/{id}", api.Never, removePasskey),

			own(get, "export", api.Never, export),

			{Method: post, Path: "/api/auth/passkey/options", Handle: passkeyOptions},
			{Method: post, Path: "/api/auth/passkey/verify", Handle: signInByPasskey},
			{Method: post, Path: "/api/auth/id-token", Access: api.Optional, Handle: signInByIDToken(idTokens)},
			{Method: post, Path: "/api/auth/mfa", Handle: finishSignIn},
		},
		Prefixes: []string{"/api/account", "/api/auth/passkey", "/api/auth/mfa"},
		Messages: messages,
		Fail:     mobile.Fail,
	}
}

// reply answers an operation with a sentence and, unless it failed, its data.
func reply(r *api.Request, message string, data any, err error) error {
	if err != nil {
		return err
	}
	return mobile.Reply(r, message, data)
}
