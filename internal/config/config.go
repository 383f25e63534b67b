// Package config reads Miftah's settings from the environment and checks them.
package config

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// Config is every setting. docs/reference/settings.md explains each.
type Config struct {
	APIs        []string `env:"APIS"`
	Secret      string   `env:"SECRET"`
	JWTSecret   string   `env:"JWT_SECRET"`
	PublicURL   string   `env:"PUBLIC_URL"`
	CORSOrigins []string `env:"CORS_ORIGINS" envDefault:"http://localhost:5173,http://localhost:5174"`
	Pages       bool     `env:"PAGES" envDefault:"on"`

	MetricsToken string `env:"METRICS_TOKEN"`

	AdminEmails           []string      `env:"ADMIN_EMAILS"`
	BcryptCost            int           `env:"BCRYPT_COST" envDefault:"10"`
	RejectCommonPasswords bool          `env:"REJECT_COMMON_PASSWORDS" envDefault:"off"`
	TrustClaims           bool          `env:"TRUST_CLAIMS" envDefault:"on"`
	PendingTTL            time.Duration `env:"PENDING_TTL" envDefault:"30d"`
	PurgeDeletedAfter     time.Duration `env:"PURGE_DELETED_AFTER"`
	AuditRetention        time.Duration `env:"AUDIT_RETENTION" envDefault:"180d"`

	AccessTTL          time.Duration  `env:"ACCESS_TTL" envDefault:"1h"`
	RefreshGrace       *time.Duration `env:"REFRESH_GRACE"` // nil leaves each API its own
	SessionsPerAccount int            `env:"SESSIONS_PER_ACCOUNT" envDefault:"1000"`
	SessionIdle        time.Duration  `env:"SESSION_IDLE" envDefault:"90d"`
	SessionMaxAge      time.Duration  `env:"SESSION_MAX_AGE" envDefault:"365d"`

	Codes
	Security
	Services
	Cluster

	RateLimits        bool `env:"RATE_LIMITS" envDefault:"on"`
	RequestsPerMinute int  `env:"REQUESTS_PER_MINUTE" envDefault:"60"`

	UploadTTL           time.Duration `env:"UPLOAD_TTL"`
	UploadMiBPerAddress int           `env:"UPLOAD_MIB_PER_ADDRESS" envDefault:"500"`

	MobilePasswordMax  int      `env:"MOBILE_PASSWORD_MAX" envDefault:"16"`
	SyrianPhoneRule    string   `env:"SYRIAN_PHONE_RULE" envDefault:"either"`
	V1LoginOrder       []string `env:"V1_LOGIN_ORDER" envDefault:"email,username,whatsapp"`
	V1RefreshBearer    string   `env:"V1_REFRESH_BEARER" envDefault:"required"`
	V1AccessTokenName  string   `env:"V1_ACCESS_TOKEN_NAME" envDefault:"auth_token"`
	V1RefreshTokenName string   `env:"V1_REFRESH_TOKEN_NAME" envDefault:"refresh_token"`

	Delivery outbox.Config

	// Unknown lists the MIFTAH_ variables that are no setting: likely typing mistakes.
	Unknown []string
}

// Serves reports whether an API is switched on.
func (c *Config) Serves(api string) bool {
	return len(c.APIs) == 0 || slices.Contains(c.APIs, api)
}

// PathPrefix is the path under which a proxy serves us, such as /auth, or is empty.
func (c *Config) PathPrefix() string {
	u, err := url.Parse(c.PublicURL)
	if err != nil {
		return ""
	}
	return u.EscapedPath()
}

// ListsAdmin reports whether an address may sign itself up as an admin.
func (c *Config) ListsAdmin(address string) bool {
	key := email.Key(address)
	at := strings.LastIndex(key, "@")
	if at <= 0 {
		return false
	}
	// Some mail servers pass a%elsewhere@domain and elsewhere!a@domain on to elsewhere.
	relayed := strings.ContainsAny(key[:at], "%!")
	return slices.ContainsFunc(c.AdminEmails, func(entry string) bool {
		return email.SameMailbox(entry, address) || !relayed && email.Key(entry) == key[at:]
	})
}
