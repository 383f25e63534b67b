package keys

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
)

// Key is one of the derived keys, of 32 bytes.
type Key [sha256.Size]byte

func (k Key) aead() cipher.AEAD {
	block, _ := aes.NewCipher(k[:])                // it takes any 32 bytes
	aead, _ := cipher.NewGCMWithRandomNonce(block) // and this any AES
	return aead
}

// Seal encrypts what must be read back. It opens only with the same owner, so
// that it cannot be moved to another row.
func (k Key) Seal(plain []byte, owner string) []byte {
	return k.aead().Seal(nil, nil, plain, []byte(owner))
}

// Open undoes Seal. It fails under another root secret.
func (k Key) Open(sealed []byte, owner string) ([]byte, error) {
	return k.aead().Open(nil, nil, sealed, []byte(owner))
}

// Digest is a keyed hash of parts that hold no NUL, for what need only be recognised.
func (k Key) Digest(parts ...string) []byte {
	mac := hmac.New(sha256.New, k[:])
	for _, part := range parts {
		mac.Write(append([]byte(part), 0))
	}
	return mac.Sum(nil)
}
