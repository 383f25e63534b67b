package password

import (
	"crypto/pbkdf2"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"regexp"
	"strconv"
)

// pbkdf2Pattern is Django's default format. Its salt is used as written.
var pbkdf2Pattern = regexp.MustCompile(`^pbkdf2_sha256\$([1-9]\d*)\$([^$]{1,128})\$([A-Za-z0-9+/]{43}=)$`)

type pbkdf2Hash struct {
	iterations int
	salt, key  []byte
}

func parsePBKDF2(s string) (verifier, error) {
	m := pbkdf2Pattern.FindStringSubmatch(s)
	if m == nil {
		return nil, damaged("PBKDF2")
	}
	iterations, iterationsErr := strconv.Atoi(m[1])
	key, keyErr := base64.StdEncoding.DecodeString(m[3])
	if iterationsErr != nil || keyErr != nil {
		return nil, damaged("PBKDF2")
	}
	if iterations > maxPBKDF2Iterations {
		return nil, tooCostly("the PBKDF2 iteration count", iterations, maxPBKDF2Iterations)
	}
	return pbkdf2Hash{iterations, []byte(m[2]), key}, nil
}

func (h pbkdf2Hash) verify(plain string, _ int) Result {
	key, err := pbkdf2.Key(sha256.New, plain, h.salt, h.iterations, len(h.key))
	return foreign(err == nil && subtle.ConstantTimeCompare(key, h.key) == 1)
}
