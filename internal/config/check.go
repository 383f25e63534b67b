package config

import (
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/bcrypt"
)

const (
	minSecretLength = 16
	maxBcryptCost   = 15
)

type checker []error

func (k *checker) that(ok bool, name, format string, args ...any) {
	if !ok {
		*k = append(*k, fmt.Errorf("%s%s: %s", prefix, name, fmt.Sprintf(format, args...)))
	}
}

func (k *checker) between(name string, value, low, high int) {
	k.that(value >= low, name, "%d is below the least allowed, %d", value, low)
	k.that(value <= high, name, "%d is above the most allowed, %d", value, high)
}

func (k *checker) lifetime(name string, d time.Duration) {
	k.that(d >= time.Second, name, "must be at least 1s")
}

func (k *checker) secret(name, value string) {
	k.that(value == "" || len(value) >= minSecretLength, name, "must be at least %d characters", minSecretLength)
}

func (k *checker) address(name, value string) {
	u, err := url.Parse(value)
	k.that(value == "" || err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https"),
		name, "must be an address such as https://auth.example.com")
}

func (k *checker) among(name string, values []string, allowed ...string) {
	for _, value := range values {
		k.that(slices.Contains(allowed, value), name, "%q is not one of %s", value, strings.Join(allowed, ", "))
	}
}

func (c *Config) check() error {
	var k checker
	c.Codes.check(&k)
	c.checkSecurity(&k)
	c.checkCluster(&k)
	c.Services.check(&k)

	k.among("V1_REFRESH_BEARER", []string{c.V1RefreshBearer}, "required", "optional")
	k.among("SYRIAN_PHONE_RULE", []string{c.SyrianPhoneRule}, "either", "documented", "real")
	k.among("V1_LOGIN_ORDER", c.V1LoginOrder, "email", "username", "whatsapp")
	k.that(len(c.V1LoginOrder) > 0, "V1_LOGIN_ORDER", "must name email, username or whatsapp")

	k.secret("SECRET", c.Secret)
	k.secret("JWT_SECRET", c.JWTSecret)
	k.secret("METRICS_TOKEN", c.MetricsToken)

	k.between("BCRYPT_COST", c.BcryptCost, bcrypt.MinCost, maxBcryptCost)
	k.between("MOBILE_PASSWORD_MAX", c.MobilePasswordMax, 16, 1024)
	k.between("SESSIONS_PER_ACCOUNT", c.SessionsPerAccount, 1, math.MaxInt32)
	k.between("REQUESTS_PER_MINUTE", c.RequestsPerMinute, 1, math.MaxInt32)
	k.between("UPLOAD_MIB_PER_ADDRESS", c.UploadMiBPerAddress, 15, math.MaxInt32) // room for the largest image

	k.lifetime("ACCESS_TTL", c.AccessTTL)
	k.lifetime("SESSION_IDLE", c.SessionIdle)
	k.lifetime("SESSION_MAX_AGE", c.SessionMaxAge)
	k.lifetime("AUDIT_RETENTION", c.AuditRetention)

	for _, entry := range c.AdminEmails {
		at := strings.LastIndex(entry, "@")
		k.that(at >= 0 && at < len(entry)-1 && !strings.ContainsAny(entry, " *;"),
			"ADMIN_EMAILS", "%q is neither an address nor @domain", entry)
	}
	for _, origin := range c.CORSOrigins {
		u, err := url.Parse(origin)
		k.that(origin == "*" || err == nil && u.Host != "" && origin == u.Scheme+"://"+u.Host && !strings.Contains(origin, "*"),
			"CORS_ORIGINS", "%q is neither * nor an origin such as https://app.example.com", origin)
	}
	k.address("PUBLIC_URL", c.PublicURL)
	return errors.Join(k...)
}

// CheckAPIs makes sure that MIFTAH_APIS names only APIs that exist.
func (c *Config) CheckAPIs(existing []string) error {
	var k checker
	k.among("APIS", c.APIs, existing...)
	return errors.Join(k...)
}
