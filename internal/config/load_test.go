package config_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/config"
)

const day = 24 * time.Hour

func load(t *testing.T, environ ...string) *config.Config {
	t.Helper()
	c, err := config.Load(environ)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func wantAll(t *testing.T, facts map[string]bool) {
	t.Helper()
	for fact, holds := range facts {
		if !holds {
			t.Errorf("it is not so that %s", fact)
		}
	}
}

func TestDefaults(t *testing.T) {
	t.Parallel()
	c := load(t, "MIFTAH_CODE_LENGTH=")
	wantAll(t, map[string]bool{
		"every API is on":          c.Serves("mobile") && c.Serves("v1"),
		"nobody is listed":         !c.ListsAdmin("a@example.com"),
		"bcrypt costs 10":          c.BcryptCost == 10,
		"a JWT lives an hour":      c.AccessTTL == time.Hour && c.RefreshGrace == nil,
		"sessions end":             c.SessionIdle == 90*day && c.SessionMaxAge == 365*day,
		"codes have 6 digits":      c.CodeLength == 6 && c.CodeTTL == 5*time.Minute && c.CodeCooldown == time.Minute && c.CodeSignIn,
		"limits are on":            c.RateLimits && c.RequestsPerMinute == 60,
		"codes have budgets":       c.CodesPerHour == 5 && c.CodesPerDay == 10 && c.CodesPerAddress == 30 && c.SMSDailyLimit == 2000,
		"deleted accounts stay":    c.PurgeDeletedAfter == 0,
		"the contracts' rules win": c.MobilePasswordMax == 16 && c.SyrianPhoneRule == "either",
	})
}

func TestValuesAreReadAsPeopleWriteThem(t *testing.T) {
	t.Parallel()
	c := load(t,
		"MIFTAH_APIS= Mobile, v1,", "MIFTAH_RATE_LIMITS=False", "MIFTAH_CODE_LENGTH= 4 ", "MIFTAH_CODE_TTL=1s", "MIFTAH_CODE_COOLDOWN=0s",
		"MIFTAH_SESSION_IDLE=30d", "MIFTAH_ACCESS_TTL=1h30m", "MIFTAH_PUBLIC_URL=https://auth.example.com/", "MIFTAH_SECRET=with=signs=in=it==",
		"MIFTAH_CORS_ORIGINS=https://App.example.com/, capacitor://localhost", "MIFTAH_ADMIN_EMAILS=Boss@example.org, @example.com",
		"MIFTAH_TEST_NUMBERS=0944 567 890=٠١٢٣, +905321234567=123456,",
	)
	wantAll(t, map[string]bool{
		"two APIs are on":      c.Serves("mobile") && c.Serves("v1") && !c.Serves("basic") && c.CheckAPIs([]string{"mobile", "v1"}) == nil,
		"limits are off":       limit.If(c.RateLimits, 1, time.Minute, time.Now) == nil,
		"codes are short":      c.CodeLength == 4 && c.CodeTTL == time.Second && c.CodeCooldown == 0,
		"times are read":       c.SessionIdle == 30*day && c.AccessTTL == 90*time.Minute,
		"the URL has no slash": c.PublicURL == "https://auth.example.com",
		"the secret is whole":  c.Secret == "with=signs=in=it==",
		"origins are tidy":     slices.Equal(c.CORSOrigins, []string{"https://app.example.com", "capacitor://localhost"}),
		"admins are listed":    c.ListsAdmin("boss@example.org") && c.ListsAdmin("a@example.com") && !c.ListsAdmin("a@example.org"),
		"numbers are stored":   maps.Equal(c.TestNumbers, config.TestNumbers{"+963944567890": "0123", "+905321234567": "123456"}),
	})
}

func TestEachBadValueNamesItsVariable(t *testing.T) {
	t.Parallel()
	for name, values := range map[string][]string{
		"SECRET":                  {"hunter2"},
		"JWT_SECRET":              {"hunter2"},
		"METRICS_TOKEN":           {"hunter2"},
		"PUBLIC_URL":              {"auth.example.com", "ftp://example.com"},
		"CORS_ORIGINS":            {"example.com", "https://example.com/app", "https://*.example.com"},
		"PAGES":                   {"maybe"},
		"ADMIN_EMAILS":            {"example.com", "*@example.com", "a@", "a@example.com;b@example.com"},
		"BCRYPT_COST":             {"3", "16", "ten"},
		"REJECT_COMMON_PASSWORDS": {"2"},
		"PURGE_DELETED_AFTER":     {"30", "-1d"},
		"AUDIT_RETENTION":         {"0s", "1y"},
		"ACCESS_TTL":              {"3600", "500ms", "-1h"},
		"REFRESH_GRACE":           {"-1s"},
		"SESSION_IDLE":            {"0d", "1.5d"},
		"SESSION_MAX_AGE":         {"999999d"},
		"CODE_LENGTH":             {"3", "7", "6.0"},
		"CODE_TTL":                {"0s"},
		"CODE_COOLDOWN":           {"2d", "soon"},
		"CODE_SIGN_IN":            {"enabled"},
		"TEST_NUMBERS":            {"+963944000000", "+963944000000=hunter2", "+963944000000=123", "hunter2=123456"},
		"RATE_LIMITS":             {"60"},
		"REQUESTS_PER_MINUTE":     {"0"},
		"CODES_PER_HOUR":          {"0"},
		"CODES_PER_DAY":           {"-1"},
		"CODES_PER_ADDRESS":       {"0"},
		"SMS_DAILY_LIMIT":         {"0", "2,000"},
		"MOBILE_PASSWORD_MAX":     {"15", "1025"},
		"SYRIAN_PHONE_RULE":       {"strict"},
		"V1_LOGIN_ORDER":          {"email,phone", ","},
		"SMTP_PORT":               {"smtp"},
		"SMS_TIMEOUT":             {"10"},
	} {
		for _, value := range values {
			_, err := config.Load([]string{"MIFTAH_" + name + "=" + value})
			if err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_"+name+": ") || strings.Contains(err.Error(), "hunter2") {
				t.Errorf("%s=%s: %v", name, value, err)
			}
		}
	}
}

func TestSeveralBadValuesAreNamedTogether(t *testing.T) {
	t.Parallel()
	_, err := config.Load([]string{"MIFTAH_CODE_LENGTH=9", "MIFTAH_CODES_PER_DAY=0"})
	const want = "MIFTAH_CODE_LENGTH: 9 is above the most allowed, 6\nMIFTAH_CODES_PER_DAY: 0 is below the least allowed, 1"
	if err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
