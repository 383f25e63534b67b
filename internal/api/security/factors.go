package security

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/factor"
)

type codesBody struct {
	RecoveryCodes []string `json:"recovery_codes,omitempty"`
}

func listFactors(r *api.Request) error {
	has, err := factor.Of(r.App, r.Identity.User.ID)
	passkeys := make([]passkeyBody, len(has.Passkeys))
	for i, p := range has.Passkeys {
		passkeys[i] = newPasskeyBody(p)
	}
	return reply(r, "", struct {
		TwoStep           bool          `json:"two_step"`
		TOTP              bool          `json:"totp"`
		Passkeys          []passkeyBody `json:"passkeys"`
		RecoveryCodesLeft int           `json:"recovery_codes_left"`
	}{r.Identity.User.TwoStep, has.TOTP, passkeys, has.RecoveryCodesLeft}, err)
}

func startTOTP(r *api.Request) error {
	offer, err := r.Accounts.StartTOTP(r.Identity)
	return reply(r, "totp_started", struct {
		Secret string `json:"secret"`
		URI    string `json:"uri"`
		QR     string `json:"qr"`
	}{offer.Secret, offer.URI, offer.QR}, err)
}

func confirmTOTP(r *api.Request) error {
	v := r.Validate()
	code := v.Text("code").Required().Code()
	if err := v.Err(); err != nil {
		return err
	}
	codes, err := r.Accounts.ConfirmTOTP(r.Context(), r.Identity, code)
	return reply(r, "two_step_on", codesBody{codes}, err)
}

func removeTOTP(r *api.Request) error {
	return reply(r, "totp_removed", nil, r.Accounts.RemoveTOTP(r.Context(), r.Identity))
}

func renewRecoveryCodes(r *api.Request) error {
	codes, err := r.Accounts.RenewRecoveryCodes(r.Context(), r.Identity)
	return reply(r, "codes_renewed", codesBody{codes}, err)
}
