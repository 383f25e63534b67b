package factor

import (
	"cmp"
	"encoding/json"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// RequestOptions starts a sign-in by passkey, and gives WebAuthn's options as
// JSON. They name no account: the authenticator finds its own.
func (s *Service) RequestOptions(tx core.App) ([]byte, error) {
	if err := s.usable(); err != nil {
		return nil, err
	}
	options, ceremony, err := s.webauthn.BeginDiscoverableLogin(webauthn.WithUserVerification(protocol.VerificationRequired))
	if err != nil {
		return nil, err
	}
	if err := s.challenges.Put(tx, ceremony.Challenge, "", *ceremony); err != nil {
		return nil, err
	}
	return json.Marshal(options.Response)
}

// SpendAssertion checks an authenticator's answer to RequestOptions, and names
// the account that it speaks for.
func (s *Service) SpendAssertion(tx core.App, answer []byte) (userID string, err error) {
	if err := s.usable(); err != nil {
		return "", err
	}
	parsed, err := protocol.ParseCredentialRequestResponseBytes(answer)
	if err != nil {
		return "", fault.Broke(fieldCredential, "passkey_form")
	}
	ceremony, err := s.challenges.Take(tx, parsed.Response.CollectedClientData.Challenge)
	if ceremony == nil {
		return "", cmp.Or[error](err, fault.InvalidCredentials)
	}
	stored, err := selectPasskeys(tx, "WHERE credential_id = ?", parsed.RawID)
	if len(stored) == 0 {
		return "", cmp.Or(err, store.Keep(fault.InvalidCredentials))
	}

	// iCloud changes this flag when it starts to sync a passkey, which the library would refuse.
	p := &stored[0]
	p.credential.Flags.BackupEligible = parsed.Response.AuthenticatorData.Flags.HasBackupEligible()

	owner := func(_, _ []byte) (webauthn.User, error) { return holder{id: p.UserID, passkeys: stored}, nil }
	_, credential, err := s.webauthn.ValidatePasskeyLogin(owner, *ceremony, parsed)
	if err != nil || credential.Authenticator.CloneWarning { // its counter has fallen: there are two of it
		return "", store.Keep(&fault.Error{Code: fault.InvalidCredentials, Cause: err})
	}
	used, err := json.Marshal(credential)
	if err != nil {
		return "", err
	}
	return p.UserID, store.Exec(tx, "UPDATE _passkeys SET credential = ?, last_used = ? WHERE id = ?", string(used), store.Time(s.now()), p.ID)
}
