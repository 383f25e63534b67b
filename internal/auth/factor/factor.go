// Package factor keeps and checks what an account has beyond its password and
// its codes: an authenticator app, recovery codes and passkeys. Each of their
// secrets works once. Who may add or remove one is for the caller to decide.
package factor

import (
	"cmp"
	"errors"
	"time"

	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Service holds the factors.
type Service struct {
	keys    *keys.Keys
	now     func() time.Time
	appName string

	webauthn *webauthn.WebAuthn // nil without a public address

	newSecrets ticket.Book[string]
	creations  ticket.Book[webauthn.SessionData]
	challenges ticket.Book[webauthn.SessionData]
}

// New builds the service.
func New(cfg *config.Config, k keys.Keys, now func() time.Time) (s *Service, err error) {
	const most = 100_000
	s = &Service{
		keys: &k, now: now, appName: cmp.Or(cfg.Delivery.Text.AppName, "Miftah"),
		newSecrets: ticket.Book[string]{Kind: "totp", Life: 30 * time.Minute, Most: most, Keys: &k, Now: now},
		creations:  ticket.Book[webauthn.SessionData]{Kind: "new passkey", Life: ceremonyLife, Most: most, Keys: &k, Now: now},
		challenges: ticket.Book[webauthn.SessionData]{Kind: "passkey", Life: ceremonyLife, Most: most, Keys: &k, Now: now},
	}
	s.webauthn, err = relyingParty(cfg, s.appName)
	return s, err
}

// Summary is what an account has.
type Summary struct {
	TOTP              bool
	Passkeys          []Passkey
	RecoveryCodesLeft int
}

// TwoStep reports whether any of them asks for a second step.
func (s Summary) TwoStep() bool {
	on := s.TOTP
	for _, p := range s.Passkeys {
		on = on || p.TwoStep
	}
	return on
}

// Of lists an account's factors.
func Of(app core.App, userID string) (Summary, error) {
	summary, err := store.First(app, func(row store.Row) (s Summary, err error) {
		err = row.Scan(&s.TOTP, &s.RecoveryCodesLeft)
		return s, err
	}, "SELECT EXISTS (SELECT 1 FROM _totp WHERE user = ?1), (SELECT count(*) FROM _recovery_codes WHERE user = ?1)", userID)
	if err != nil {
		return summary, err
	}
	summary.Passkeys, err = selectPasskeys(app, "WHERE user = ? ORDER BY rowid", userID)
	return summary, err
}

// RemoveAll deletes an account's factors, and reports whether it had any.
func RemoveAll(tx core.App, userID string) (had bool, err error) {
	for _, table := range []string{"_totp", "_recovery_codes", "_passkeys"} {
		n, failure := store.Affected(tx, "DELETE FROM "+table+" WHERE user = ?", userID)
		had, err = had || n > 0, errors.Join(err, failure)
	}
	return had, err
}

// label is how an authenticator names the account.
func label(u *user.User) string { return cmp.Or(u.Phone, u.Email, u.Username, u.FullName(), u.ID) }
