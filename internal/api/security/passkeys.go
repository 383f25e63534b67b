package security

import (
	"encoding/json/jsontext"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/factor"
)

const maxPasskeyName = 100

type passkeyBody struct {
	ID         string  `json:"id"`
	Name       string  `json:"name"`
	TwoStep    bool    `json:"two_step"`
	CreatedAt  *string `json:"created_at"`
	LastUsedAt *string `json:"last_used_at"`
}

func newPasskeyBody(p factor.Passkey) passkeyBody {
	return passkeyBody{p.ID, p.Name, p.TwoStep, api.Timestamp(p.Created), api.Timestamp(p.LastUsed)}
}

type optionsBody struct {
	Options jsontext.Value `json:"options"`
}

func readCredential(v *api.Validator) []byte {
	if !v.Has("credential") {
		v.Text("credential").Required()
	}
	return v.JSON("credential")
}

func startPasskey(r *api.Request) error {
	options, err := r.Accounts.StartPasskey(r.Identity)
	return reply(r, "", optionsBody{options}, err)
}

func addPasskey(r *api.Request) error {
	v := r.Validate()
	answer, wanted := readCredential(v), factor.Passkey{Name: v.Text("name").Max(maxPasskeyName).Or(r.Text("passkey"))}
	if twoStep := v.Bool("two_step"); twoStep != nil {
		wanted.TwoStep = *twoStep
	}
	if err := v.Err(); err != nil {
		return err
	}
	added, codes, err := r.Accounts.AddPasskey(r.Context(), r.Identity, answer, wanted)
	return reply(r, "passkey_added", struct {
		passkeyBody
		codesBody
	}{newPasskeyBody(added), codesBody{codes}}, err)
}

func removePasskey(r *api.Request) error {
	return reply(r, "passkey_removed", nil, r.Accounts.RemovePasskey(r.Context(), r.Identity, r.Event.Request.PathValue("id")))
}
