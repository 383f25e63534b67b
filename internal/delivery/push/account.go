package push

import (
	"bytes"
	"cmp"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json/v2"
	"encoding/pem"
	"errors"
	"os"

	"github.com/miftah-auth/miftah/internal/delivery/remote"
)

// account is the key file of a Google service account.
type account struct {
	Project  string `json:"project_id"`
	Email    string `json:"client_email"`
	Key      string `json:"private_key"`
	KeyID    string `json:"private_key_id"`
	TokenURL string `json:"token_uri"`
}

// readAccount never repeats what the file holds, nor a path that is the key itself, pasted.
func readAccount(path string) (a account, err error) {
	content, err := os.ReadFile(path)
	switch {
	case err != nil && json.Unmarshal([]byte(path), &a) == nil, err != nil && len(path) > 1024:
		return a, errors.New("want the path of the key file, not what it holds")
	case err != nil:
		return a, err
	}

	if json.Unmarshal(bytes.TrimPrefix(content, []byte("\uFEFF")), &a) != nil || a.Project == "" || a.Email == "" || a.Key == "" {
		return a, errors.New("want a service account's key, as JSON with project_id, client_email and private_key. " +
			"It is not the app's google-services.json: Firebase makes one under Project settings, Service accounts")
	}
	if !isRSAKey(a.Key) {
		return a, errors.New("its private_key is not an RSA key in PEM")
	}
	a.TokenURL = cmp.Or(a.TokenURL, "https://oauth2.googleapis.com/token")
	_, err = remote.ParseURL("its token_uri", a.TokenURL)
	return a, err
}

func isRSAKey(text string) bool {
	block, _ := pem.Decode([]byte(text))
	if block == nil {
		return false
	}
	if key, err := x509.ParsePKCS8PrivateKey(block.Bytes); err == nil {
		_, ok := key.(*rsa.PrivateKey)
		return ok
	}
	_, err := x509.ParsePKCS1PrivateKey(block.Bytes)
	return err == nil
}
