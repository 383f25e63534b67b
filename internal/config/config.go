// Package config reads Miftah's settings from the environment and checks them.
package config

import (
	"slices"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/outbox"
)

// Config is every setting. docs/settings.md explains each.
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
	PurgeDeletedAfter     time.Duration `env:"PURGE_DELETED_AFTER"`
	AuditRetention        time.Duration `env:"AUDIT_RETENTION" envDefault:"180d"`

	AccessTTL     time.Duration `env:"ACCESS_TTL" envDefault:"1h"`
	RefreshGrace  time.Duration `env:"REFRESH_GRACE" envDefault:"0s"`
	SessionIdle   time.Duration `env:"SESSION_IDLE" envDefault:"90d"`
	SessionMaxAge time.Duration `env:"SESSION_MAX_AGE" envDefault:"365d"`

	Codes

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

// ListsAdmin reports whether a lower-case address may sign itself up as an admin.
func (c *Config) ListsAdmin(email string) bool {
	at := strings.LastIndex(email, "@")
	if at <= 0 {
		return false
	}
	// Some mail servers pass a%elsewhere@domain and elsewhere!a@domain on to elsewhere.
	relayed := strings.ContainsAny(email[:at], "%!")
	return slices.Contains(c.AdminEmails, email) || !relayed && slices.Contains(c.AdminEmails, email[at:])
}
