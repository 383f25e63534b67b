package password

import (
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"regexp"
	"strconv"

	"golang.org/x/crypto/argon2"
)

// argon2Pattern is the PHC string of Argon2 1.3, which Django prefixes with "argon2".
var argon2Pattern = regexp.MustCompile(`^(?:argon2)?\$(argon2id|argon2i)\$v=19` +
	`\$m=([1-9]\d*),t=([1-9]\d*),p=([1-9]\d*)\$([A-Za-z0-9+/]{11,172})\$([A-Za-z0-9+/]{22,172})$`)

type argon2Hash struct {
	variant     string
	kib, passes uint32
	lanes       uint8
	salt, key   []byte
}

func parseArgon2(s string) (verifier, error) {
	m := argon2Pattern.FindStringSubmatch(s)
	if m == nil {
		return nil, damaged("Argon2")
	}
	kib, kibErr := strconv.Atoi(m[2])
	passes, passesErr := strconv.Atoi(m[3])
	lanes, lanesErr := strconv.Atoi(m[4])
	salt, saltErr := base64.RawStdEncoding.DecodeString(m[5])
	key, keyErr := base64.RawStdEncoding.DecodeString(m[6])

	switch {
	case errors.Join(kibErr, passesErr, lanesErr, saltErr, keyErr) != nil:
		return nil, damaged("Argon2")
	case kib > maxArgon2KiB:
		return nil, tooCostly("Argon2 memory in KiB", kib, maxArgon2KiB)
	case passes > maxArgon2Passes:
		return nil, tooCostly("Argon2 time cost", passes, maxArgon2Passes)
	case lanes > maxArgon2Lanes:
		return nil, tooCostly("Argon2 parallelism", lanes, maxArgon2Lanes)
	}
	return argon2Hash{m[1], uint32(kib), uint32(passes), uint8(lanes), salt, key}, nil
}

func (h argon2Hash) verify(plain string, _ int) Result {
	derive := argon2.IDKey
	if h.variant == "argon2i" {
		derive = argon2.Key
	}
	key := derive([]byte(plain), h.salt, h.passes, h.kib, h.lanes, uint32(len(h.key)))
	return foreign(subtle.ConstantTimeCompare(key, h.key) == 1)
}
