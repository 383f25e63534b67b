package password

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// The reasons why CheckImported refuses a value. No error quotes the value.
var (
	ErrPlainText     = errors.New("the password is plain text, not a hash")
	ErrUnknownFormat = errors.New("the password hash is in a format that cannot be read")
	ErrTooCostly     = errors.New("the password hash costs too much to check")
)

// Anyone can make us check a stored hash, so its cost is capped. The caps leave
// room above the defaults of Laravel (bcrypt 12; Argon2 with 64 MiB and 4
// passes) and Django (over a million iterations; Argon2 with 100 MiB, 8 lanes).
const (
	maxBcryptCost       = 15
	maxPBKDF2Iterations = 5_000_000
	maxArgon2KiB        = 128 * 1024
	maxArgon2Passes     = 10
	maxArgon2Lanes      = 16
)

// otherHashPattern fits the hashes that we cannot read: crypt's "$id$…",
// Django's "name$salt$…", LDAP's "{NAME}…" and bare digests in hex or base64.
var otherHashPattern = regexp.MustCompile(
	`^(\$[\w-]+\$.{16,}|[\w:]+\$.*\$.{13,}|\{[\w-]+\}.{16,}|\*?[[:xdigit:]]{32,}|[A-Za-z0-9+/]{27,}={1,2})$`)

type verifier interface {
	verify(plain string, ourCost int) Result
}

// CheckImported gives the value to store for another system's password hash.
// An empty one and Django's unusable password, which starts with "!", are None.
func CheckImported(hash string) (stored string, err error) {
	hash = strings.TrimSpace(hash)
	if hash == "" || strings.HasPrefix(hash, None) {
		return None, nil
	}
	if _, err := parse(hash, maxBcryptCost); err != nil {
		return "", err
	}
	return hash, nil
}

func parse(hash string, maxBcrypt int) (verifier, error) {
	switch {
	case hasPrefix(hash, "$2a$", "$2b$", "$2y$", "bcrypt$", "bcrypt_sha256$"):
		return parseBcrypt(hash, maxBcrypt)
	case hasPrefix(hash, "$argon2", "argon2$"):
		return parseArgon2(hash)
	case hasPrefix(hash, "pbkdf2_sha256$"):
		return parsePBKDF2(hash)
	case hasPrefix(hash, firebasePrefix):
		return parseFirebase(hash)
	case otherHashPattern.MatchString(hash):
		return nil, ErrUnknownFormat
	}
	return nil, ErrPlainText
}

func hasPrefix(s string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(s, prefix) {
			return true
		}
	}
	return false
}

// foreign is the result of checking a hash that we would not write ourselves.
func foreign(fits bool) Result {
	return Result{OK: fits, Outdated: fits}
}

func damaged(format string) error {
	return fmt.Errorf("%w: it starts like %s, but is cut short, damaged or of another version", ErrUnknownFormat, format)
}

func tooCostly(parameter string, got, limit int) error {
	return fmt.Errorf("%w: %s is %d, and the limit is %d", ErrTooCostly, parameter, got, limit)
}
