package factor

import (
	"crypto/pbkdf2"
	"crypto/sha256"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/security"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Recovery codes are digits, which every keyboard has.
const (
	recoveryCodes  = 10
	recoveryDigits = 12
	recoveryRounds = 2000
)

// NewRecoveryCodes replaces an account's set, and gives the codes, which cannot be read again.
func (s *Service) NewRecoveryCodes(tx core.App, userID string) ([]string, error) {
	if err := RemoveRecoveryCodes(tx, userID); err != nil {
		return nil, err
	}
	codes := make([]string, recoveryCodes)
	for i := range codes {
		digits := security.RandomStringWithAlphabet(recoveryDigits, "0123456789")
		hash, err := s.recoveryHash(userID, digits)
		if err == nil {
			err = store.Exec(tx, "INSERT INTO _recovery_codes (user, hash) VALUES (?, ?)", userID, hash)
		}
		if err != nil {
			return nil, err
		}
		codes[i] = digits[:4] + "-" + digits[4:8] + "-" + digits[8:]
	}
	return codes, nil
}

// RemoveRecoveryCodes deletes an account's set.
func RemoveRecoveryCodes(tx core.App, userID string) error {
	return store.Exec(tx, "DELETE FROM _recovery_codes WHERE user = ?", userID)
}

func (s *Service) spendRecoveryCode(tx core.App, userID, code string) (bool, error) {
	hash, err := s.recoveryHash(userID, padded(code, recoveryDigits))
	if err != nil {
		return false, err
	}
	n, err := store.Affected(tx, "DELETE FROM _recovery_codes WHERE user = ? AND hash = ?", userID, hash)
	return n > 0, err
}

// recoveryHash is keyed, so that the database alone gives nothing to search, and
// salted and stretched for whoever has the root secret too.
func (s *Service) recoveryHash(userID, digits string) ([]byte, error) {
	return pbkdf2.Key(sha256.New, string(s.keys.Names.Digest("recovery", digits)), []byte(userID), recoveryRounds, sha256.Size)
}
