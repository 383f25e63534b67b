// Package keys derives every key that Miftah uses from one root secret.
package keys

import (
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// FileName is the root secret's file in the data folder.
const FileName = "secret"

// Keys has one key for each use, so that one leaking opens nothing else.
type Keys struct {
	JWT      []byte
	Files    []byte
	Codes    []byte
	Outbox   []byte
	Rotation []byte

	Names      Key // for keyed hashes by which a secret is looked up
	Sealing    Key // for what must be read back
	Superusers Key
	Cluster    Key // for what one node tells another
}

// Load derives the keys from secret or, if that is empty, from the file in the
// data folder, which it creates once. A jwtSecret is used as it is, since other
// services verify tokens with it.
func Load(dataDir, secret, jwtSecret string) (Keys, error) {
	var err error
	if secret == "" {
		if secret, err = fromFile(filepath.Join(dataDir, FileName)); err != nil {
			return Keys{}, fmt.Errorf("root secret: %w", err)
		}
	}

	// These labels are part of the stored format.
	derive := func(label string) []byte {
		key, deriveErr := hkdf.Key(sha256.New, []byte(secret), nil, "miftah "+label, sha256.Size)
		err = errors.Join(err, deriveErr)
		return key
	}
	k := Keys{JWT: derive("jwt"), Files: derive("files"), Codes: derive("codes"), Outbox: derive("outbox"), Rotation: derive("rotation")}
	for label, key := range map[string]*Key{"names": &k.Names, "sealing": &k.Sealing, "superusers": &k.Superusers, "cluster": &k.Cluster} {
		copy(key[:], derive(label))
	}
	if jwtSecret != "" {
		k.JWT = []byte(jwtSecret)
	}
	return k, err
}

func fromFile(path string) (string, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if err = create(path); err != nil {
			return "", err
		}
		content, err = os.ReadFile(path)
	}
	if err != nil {
		return "", err
	}
	secret := strings.TrimSpace(string(content))
	if secret == "" {
		return "", fmt.Errorf("%s is empty: restore it from a backup, or delete it to start with new keys", path)
	}
	return secret, nil
}

// create writes the file whole or not at all. Of two processes that start
// together, the first to link its file wins.
func create(path string) error {
	temp, err := os.CreateTemp(filepath.Dir(path), ".secret-*") // mode 0600
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temp.Name()) }() // gone already after a rename

	_, err = temp.WriteString(rand.Text() + rand.Text() + "\n")
	if err = errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return err
	}
	if err = os.Link(temp.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return os.Rename(temp.Name(), path) // a file system without links
	}
	return nil
}
