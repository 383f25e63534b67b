package factor

import (
	"bytes"
	"crypto/subtle"
	"encoding/base64"
	"image/png"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pquerna/otp/totp"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	totpDigits = 6
	totpPeriod = 30 // seconds
	qrSize     = 256
)

// NewTOTP is a secret for an authenticator app, in the three forms that they take.
type NewTOTP struct {
	Secret string // base32
	URI    string
	QR     string // a data: URL of a PNG
}

// MakeTOTP makes a secret for an account. It stores nothing.
func (s *Service) MakeTOTP(u *user.User) (NewTOTP, error) {
	plain := strings.NewReplacer(":", " ") // a colon divides the two in the URI
	key, err := totp.Generate(totp.GenerateOpts{Issuer: plain.Replace(s.appName), AccountName: plain.Replace(label(u))})
	if err != nil {
		return NewTOTP{}, err
	}
	picture, err := key.Image(qrSize, qrSize)
	if err != nil {
		return NewTOTP{}, err
	}
	var qr bytes.Buffer
	err = png.Encode(&qr, picture)
	return NewTOTP{key.Secret(), key.URL(), "data:image/png;base64," + base64.StdEncoding.EncodeToString(qr.Bytes())}, err
}

// OfferTOTP keeps a secret until the holder, a session, confirms it. One that the account has works until then.
func (s *Service) OfferTOTP(tx core.App, userID, holder string, offer NewTOTP) error {
	return s.newSecrets.Put(tx, holder, userID, offer.Secret)
}

// ConfirmTOTP makes the holder's offered secret the account's, if the code is one of its own.
func (s *Service) ConfirmTOTP(tx core.App, userID, holder, code string) error {
	secret, err := s.newSecrets.Take(tx, holder)
	if err != nil {
		return err
	}
	if secret == nil {
		return wrongCode("code", "no_totp")
	}
	step := s.stepOf(*secret, code)
	if step == 0 {
		return wrongCode("code", "code_invalid") // which rolls the taking back
	}
	return store.Exec(tx, "INSERT OR REPLACE INTO _totp (user, sealed, last_step) VALUES (?, ?, ?)",
		userID, s.keys.Sealing.Seal([]byte(*secret), "totp "+userID), step)
}

// RemoveTOTP deletes an account's secret.
func RemoveTOTP(tx core.App, userID string) error {
	return found(store.Affected(tx, "DELETE FROM _totp WHERE user = ?", userID))
}

func found(n int64, err error) error {
	if err == nil && n == 0 {
		return fault.NotFound
	}
	return err
}

// spendTOTP takes a code if it is of a later step than the last that was used.
func (s *Service) spendTOTP(tx core.App, userID, code string) (bool, error) {
	sealed, err := store.First(tx, store.Column[[]byte], "SELECT sealed FROM _totp WHERE user = ?", userID)
	if sealed == nil {
		return false, err
	}
	secret, err := s.keys.Sealing.Open(sealed, "totp "+userID)
	if err != nil {
		tx.Logger().Error("An authenticator's secret cannot be read: the root secret has changed", "user", userID)
		return false, nil //nolint:nilerr // no code fits it, and an admin can remove it
	}
	n, err := store.Affected(tx, "UPDATE _totp SET last_step = ?1 WHERE user = ?2 AND last_step < ?1", s.stepOf(string(secret), code), userID)
	return n > 0, err
}

// stepOf gives the step whose code it is, or 0. A phone's clock may be a step off.
func (s *Service) stepOf(secret, code string) (match int64) {
	now := s.now().Unix() / totpPeriod
	for step := now - 1; step <= now+1; step++ {
		want, err := totp.GenerateCode(secret, time.Unix(step*totpPeriod, 0))
		if err == nil && subtle.ConstantTimeCompare([]byte(want), []byte(padded(code, totpDigits))) == 1 {
			match = step
		}
	}
	return match
}

// padded gives back the leading zeros of a code that was sent as a JSON number.
func padded(code string, digits int) string {
	return strings.Repeat("0", max(digits-len(code), 0)) + code
}
