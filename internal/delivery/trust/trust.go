// Package trust decides which certificate a provider may show: one from the
// system's authorities, one from a CA file, or one with a pinned key.
package trust

import (
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Config holds one provider's certificate settings.
type Config struct {
	CAFile string `env:"CA_FILE"`
	Pin    string `env:"PIN"` // comma-separated, so that a key can be rotated
}

// TLS builds the client's configuration. Errors name the variables by prefix,
// such as "MIFTAH_MTN_".
func (c Config) TLS(prefix string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}

	if c.CAFile != "" {
		pem, err := os.ReadFile(c.CAFile)
		if err != nil {
			return nil, fmt.Errorf("%sCA_FILE: %w", prefix, err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%sCA_FILE: the file holds no PEM certificate", prefix)
		}
	}
	if c.Pin == "" {
		return config, nil
	}

	var pins []string
	for pin := range strings.SplitSeq(c.Pin, ",") {
		pin = strings.TrimPrefix(strings.TrimSpace(pin), "sha256//")
		if sum, err := base64.StdEncoding.DecodeString(pin); err != nil || len(sum) != sha256.Size {
			return nil, fmt.Errorf("%sPIN: want the SHA-256 of the server's public key, in base64", prefix)
		}
		pins = append(pins, pin)
	}

	// A pin alone takes the place of the chain and name checks, which a
	// self-signed certificate fails. Only the leaf counts: the handshake proves
	// that the server holds its key, and no other.
	config.InsecureSkipVerify = c.CAFile == ""
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if !slices.Contains(pins, Pin(state.PeerCertificates[0])) {
			return fmt.Errorf("the server's key does not match %sPIN", prefix)
		}
		return nil
	}
	return config, nil
}

// Pin gives the value that pins a certificate's key.
func Pin(cert *x509.Certificate) string {
	sum := sha256.Sum256(cert.RawSubjectPublicKeyInfo)
	return base64.StdEncoding.EncodeToString(sum[:])
}
