package password

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"golang.org/x/crypto/scrypt"
)

// Firebase derives an AES key from a password with scrypt, and its hash is the
// project's signer key, encrypted under that key in CTR mode. So the hash is the
// signer key XOR a key stream that depends on the password alone. An import takes
// the signer key off, and stores a digest of the stream: an ordinary salted hash,
// which holds nothing of the old project's secret.
const (
	firebasePrefix = "$firebase-scrypt$"
	firebaseStream = 32 // how many bytes of the stream count
	maxSalt        = 96 // with its separator

	// These are the most that Firebase allows, and take 16 MiB.
	maxScryptMemCost = 14
	maxScryptRounds  = 8
)

var firebasePattern = regexp.MustCompile(`^\$firebase-scrypt\$ln=([1-9]\d?),r=([1-9]\d?)\$([A-Za-z0-9+/]{2,128})\$([A-Za-z0-9+/]{43})$`)

// Import gives the value to store for an account's hash and salt, as Firebase exports them.
func (p *FirebaseProject) Import(hash, salt string) (stored string, err error) {
	if hash == "" {
		return None, nil
	}
	stream, hashErr := decodeBase64(hash)
	salted, saltErr := decodeBase64(salt)
	switch {
	case string(stream) == "REDACTED":
		return "", errors.New("the export withheld the password hash; export again as an owner of the Firebase project")
	case hashErr != nil || len(stream) != len(p.signerKey):
		return "", fmt.Errorf("%w: it is damaged, or not of the Firebase project whose signer key was given", ErrUnknownFormat)
	case saltErr != nil || len(salted) == 0 || len(salted)+len(p.separator) > maxSalt:
		return "", fmt.Errorf("%w: its salt is missing or damaged", ErrUnknownFormat)
	}
	subtle.XORBytes(stream, stream, p.signerKey)
	digest, encode := sha256.Sum256(stream[:firebaseStream]), base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("%sln=%d,r=%d$%s$%s", firebasePrefix, p.memCost, p.rounds, encode(append(salted, p.separator...)), encode(digest[:])), nil
}

type firebaseHash struct {
	memCost, rounds int
	salt, digest    []byte
}

func parseFirebase(s string) (verifier, error) {
	m := firebasePattern.FindStringSubmatch(s)
	if m == nil {
		return nil, damaged("Firebase's scrypt")
	}
	memCost, memErr := strconv.Atoi(m[1])
	rounds, roundsErr := strconv.Atoi(m[2])
	salt, saltErr := decodeBase64(m[3])
	digest, digestErr := decodeBase64(m[4])
	if errors.Join(memErr, roundsErr, saltErr, digestErr) != nil {
		return nil, damaged("Firebase's scrypt")
	}
	return firebaseHash{memCost, rounds, salt, digest}, checkScryptCost(memCost, rounds)
}

func checkScryptCost(memCost, rounds int) error {
	switch {
	case memCost > maxScryptMemCost:
		return tooCostly("mem_cost", memCost, maxScryptMemCost)
	case rounds > maxScryptRounds:
		return tooCostly("rounds", rounds, maxScryptRounds)
	}
	return nil
}

func (h firebaseHash) verify(plain string, _ int) Result {
	const aes256 = 32
	key, err := scrypt.Key([]byte(plain), h.salt, 1<<h.memCost, h.rounds, 1, aes256)
	if err != nil {
		return Result{}
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return Result{}
	}
	stream := make([]byte, firebaseStream)
	cipher.NewCTR(block, make([]byte, aes.BlockSize)).XORKeyStream(stream, stream)
	digest := sha256.Sum256(stream)
	return foreign(subtle.ConstantTimeCompare(digest[:], h.digest) == 1)
}
