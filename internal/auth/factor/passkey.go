package factor

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	maxPasskeys     = 20
	fieldCredential = "credential"
)

// Passkey is one that an account has.
type Passkey struct {
	ID       string
	UserID   string
	Name     string
	TwoStep  bool
	Created  time.Time
	LastUsed time.Time

	credential webauthn.Credential
}

func selectPasskeys(app core.App, tail string, args ...any) ([]Passkey, error) {
	return store.All(app, func(row store.Row) (p Passkey, err error) {
		var credential []byte
		if err := row.Scan(&p.ID, &p.UserID, &p.Name, &p.TwoStep, (*store.Time)(&p.Created), (*store.Time)(&p.LastUsed), &credential); err != nil {
			return p, err
		}
		return p, json.Unmarshal(credential, &p.credential)
	}, "SELECT id, user, name, two_step, created, last_used, credential FROM _passkeys "+tail, args...)
}

// usable refuses passkeys on a server that has no domain to bind them to.
func (s *Service) usable() error {
	if s.webauthn == nil {
		return &fault.Error{Code: fault.NotFound, Reason: "passkeys"}
	}
	return nil
}

func (s *Service) holderOf(tx core.App, u *user.User) (holder, error) {
	passkeys, err := selectPasskeys(tx, "WHERE user = ?", u.ID)
	if err == nil && len(passkeys) >= maxPasskeys {
		err = fault.Broke(fieldCredential, "too_many_passkeys")
	}
	return holder{u.ID, label(u), u.FullName(), passkeys}, cmp.Or(s.usable(), err)
}

// CreationOptions starts the making of a passkey, and gives WebAuthn's options as JSON.
func (s *Service) CreationOptions(tx core.App, u *user.User) ([]byte, error) {
	h, err := s.holderOf(tx, u)
	if err != nil {
		return nil, err
	}
	known := webauthn.Credentials(h.WebAuthnCredentials()).CredentialDescriptors()
	options, ceremony, err := s.webauthn.BeginRegistration(h, webauthn.WithExclusions(known))
	if err != nil {
		return nil, err
	}
	if err := s.creations.Put(tx, ceremony.Challenge, u.ID, *ceremony); err != nil {
		return nil, err
	}
	return json.Marshal(options.Response)
}

// AddPasskey checks an authenticator's answer to CreationOptions, and stores it with p's name and TwoStep.
func (s *Service) AddPasskey(tx core.App, u *user.User, answer []byte, p Passkey) (Passkey, error) {
	h, err := s.holderOf(tx, u)
	if err != nil {
		return p, err
	}
	parsed, err := protocol.ParseCredentialCreationResponseBytes(answer)
	if err != nil {
		return p, fault.Broke(fieldCredential, "passkey_form")
	}
	ceremony, err := s.creations.Take(tx, parsed.Response.CollectedClientData.Challenge)
	if ceremony == nil {
		return p, cmp.Or(err, error(fault.Broke(fieldCredential, "passkey_challenge")))
	}
	credential, err := s.webauthn.CreateCredential(h, *ceremony, parsed)
	if err != nil {
		return p, fault.Invalid(fault.Field{Name: fieldCredential, Rule: "passkey_refused", Param: err.Error()})
	}

	credential.Attestation = webauthn.CredentialAttestation{} // none is asked for, and it would name the device
	stored, err := json.Marshal(credential)
	if err != nil {
		return p, err
	}
	p.ID, p.UserID, p.Created = core.GenerateDefaultRandomId(), u.ID, s.now()
	n, err := store.Affected(tx, "INSERT OR IGNORE INTO _passkeys (id, user, credential_id, credential, name, two_step, created) VALUES (?, ?, ?, ?, ?, ?, ?)",
		p.ID, u.ID, credential.ID, string(stored), p.Name, p.TwoStep, store.Time(p.Created))
	if err == nil && n == 0 {
		err = fault.Broke(fieldCredential, fault.RuleTaken)
	}
	return p, err
}

// RemovePasskey deletes one of an account's own.
func RemovePasskey(tx core.App, userID, id string) error {
	return found(store.Affected(tx, "DELETE FROM _passkeys WHERE id = ? AND user = ?", id, userID))
}
