package session

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/security"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Kind is what a token may do. The values are stored.
type Kind string

// The kinds.
const (
	KindAccess    Kind = "access"
	KindRenewable Kind = "renewable" // an access token that also buys its own successor
	KindRefresh   Kind = "refresh"   // opens nothing but a refresh
)

// maxBearer leaves room for a developer's claims, and keeps junk from being parsed.
const maxBearer = 4096

// token is a row of _tokens. For a JWT its times are narrowed by the claims.
type token struct {
	id        string
	kind      Kind
	number    int64
	name      string
	inFamily  bool
	issuedAt  time.Time
	expiresAt time.Time
	spentAt   time.Time
}

func (t token) spent() bool { return !t.spentAt.IsZero() }

func (t token) insert(tx core.App, sessionID string) error {
	return store.Exec(tx, "INSERT INTO _tokens (id, session, kind, number, name, in_family, expires_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
		t.id, sessionID, t.kind, t.number, t.name, t.inFamily, store.Time(t.expiresAt))
}

const secretLength = 40

// newSecret has Sanctum's shape: random letters and digits, then their CRC-32.
func newSecret() string { return withChecksum(security.RandomString(secretLength)) }

func withChecksum(random string) string {
	return fmt.Sprintf("%s%08x", random, crc32.ChecksumIEEE([]byte(random)))
}

// idOf is Sanctum's hash too, so that imported tokens need no other look-up.
// A secret is too random to guess from its hash, so no key is needed.
func idOf(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// splitOpaque reads "secret" or "id|secret". The number is 0 without an id.
func splitOpaque(bearer string) (number int64, secret string, ok bool) {
	id, secret, numbered := strings.Cut(bearer, "|")
	if !numbered {
		return 0, bearer, bearer != ""
	}
	number, err := strconv.ParseInt(id, 10, 64)
	return number, secret, err == nil && number > 0 && secret != ""
}

// LooksLikeJWT tells the two families of tokens apart.
func LooksLikeJWT(bearer string) bool { return strings.Count(bearer, ".") == 2 }
