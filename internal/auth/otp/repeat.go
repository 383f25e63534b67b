package otp

import (
	"crypto/aes"
	"crypto/cipher"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/security"
)

const (
	// longestLife is how far resends can stretch one code, unless CODE_TTL is longer.
	longestLife = 10 * time.Minute

	// leastLife is what must be left of that for a repeat to be of use.
	leastLife = 2 * time.Minute
)

func newSealer(key []byte) (cipher.AEAD, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// codeFor gives the row to store for a request, and its digits. A repeat keeps
// its count of guesses, so only a new code, at the price of a message, brings more.
func (s *Service) codeFor(tx core.App, req Request, withheld bool) (code *Code, digits string, err error) {
	if code, err = find(tx, req.Key); err != nil {
		return nil, "", err
	}
	now := s.Now()
	if digits = s.repeatable(code, req, now); digits == "" {
		code = &Code{Key: req.Key, ID: core.GenerateDefaultRandomId(), UserID: req.UserID, createdAt: now}
		if withheld { // and so it must not take the place of the account's code to elsewhere
			code.UserID = ""
		} else if req.Decoy == "" {
			digits = s.setDigits(code)
		}
	}

	code.idle, code.expiresAt = req.Idle, now.Add(min(s.Config.CodeTTL, s.stretchLeft(code, now)))
	return code, digits, nil
}

// repeatable gives the digits of a code that a request may repeat, or "".
func (s *Service) repeatable(code *Code, req Request, now time.Time) string {
	if !s.Config.RepeatsCodes() || req.Decoy != "" || !code.live(now) || code.UserID != req.UserID || s.stretchLeft(code, now) < leastLife {
		return ""
	}
	// The hash binds the digits to their destination: a row edited to point elsewhere repeats nothing.
	digits, err := s.sealer.Open(nil, nil, code.sealed, []byte(code.ID))
	if err != nil || !s.matches(code, string(digits)) {
		return ""
	}
	if fixed, ok := s.Config.TestNumbers[code.To]; ok && fixed != string(digits) {
		return ""
	}
	return string(digits)
}

func (s *Service) stretchLeft(code *Code, now time.Time) time.Duration {
	return code.createdAt.Add(max(longestLife, s.Config.CodeTTL)).Sub(now)
}

func (s *Service) setDigits(code *Code) string {
	digits, fixed := s.Config.TestNumbers[code.To]
	if !fixed {
		digits = security.RandomStringWithAlphabet(s.Config.CodeLength, "0123456789")
	}
	code.hash = s.hash(code.ID, code.Key, digits)
	if s.Config.RepeatsCodes() {
		code.sealed = s.sealer.Seal(nil, nil, []byte(digits), []byte(code.ID))
	}
	return digits
}
