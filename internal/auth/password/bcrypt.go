package password

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/crypto/bcrypt"
)

const (
	// bcryptLimit is the number of bytes that bcrypt reads.
	bcryptLimit = 72

	// prehashLabel is no secret. It keeps pre-hashes apart from plain SHA-256
	// digests leaked elsewhere, and changing it locks out every long password.
	prehashLabel = "miftah password v1"
)

var bcryptPattern = regexp.MustCompile(`^(bcrypt\$|bcrypt_sha256\$)?(\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53})$`)

// bcryptInput is what we give bcrypt for a password. Bcrypt ignores all after
// 72 bytes, and repeats a shorter password with a NUL between the copies, so
// "a" and "a\x00a" would be the same to it.
func bcryptInput(plain string) []byte {
	if len(plain) < bcryptLimit && !strings.Contains(plain, "\x00") {
		return []byte(plain)
	}
	mac := hmac.New(sha256.New, []byte(prehashLabel))
	mac.Write([]byte(plain))
	return base64.StdEncoding.AppendEncode(nil, mac.Sum(nil))
}

type bcryptHash struct {
	wrapper string // Django's prefix, if any
	hash    string
	cost    int
}

func parseBcrypt(s string, maxCost int) (verifier, error) {
	m := bcryptPattern.FindStringSubmatch(s)
	if m == nil {
		return nil, damaged("bcrypt")
	}
	cost, err := strconv.Atoi(m[3])
	if err != nil || cost < bcrypt.MinCost {
		return nil, damaged("bcrypt")
	}
	if cost > maxCost {
		return nil, tooCostly("bcrypt cost", cost, maxCost)
	}
	return bcryptHash{wrapper: m[1], hash: m[2], cost: cost}, nil
}

// decoy is a well-formed hash to spend time on when there is no real one.
func decoy(cost int) bcryptHash {
	return bcryptHash{hash: fmt.Sprintf("$2a$%02d$%s", cost, strings.Repeat(".", 53)), cost: cost}
}

func (h bcryptHash) verify(plain string, ourCost int) Result {
	if h.wrapper == "bcrypt_sha256$" {
		sum := sha256.Sum256([]byte(plain))
		return foreign(h.fits(hex.AppendEncode(nil, sum[:])))
	}

	if h.fits(bcryptInput(plain)) {
		ours := h.wrapper == "" && strings.HasPrefix(h.hash, "$2a$") && h.cost == ourCost
		return Result{OK: true, Outdated: !ours}
	}

	// PHP hashed the first 72 bytes of a long password. That cannot open a hash
	// of ours, whose input is shorter and so has a NUL within those bytes.
	if len(plain) >= bcryptLimit && !strings.Contains(plain[:bcryptLimit], "\x00") {
		return foreign(h.fits([]byte(plain[:bcryptLimit])))
	}
	return Result{}
}

func (h bcryptHash) fits(input []byte) bool {
	return bcrypt.CompareHashAndPassword([]byte(h.hash), input) == nil
}
