package config

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

const (
	minCodeLength = 4
	maxCodeLength = 6
)

// Codes is the settings of one-time codes and their budgets.
type Codes struct {
	CodeLength   int           `env:"CODE_LENGTH" envDefault:"6"`
	CodeTTL      time.Duration `env:"CODE_TTL" envDefault:"5m"`
	CodeCooldown time.Duration `env:"CODE_COOLDOWN" envDefault:"60s"`
	CodeResend   string        `env:"CODE_RESEND" envDefault:"repeat"`
	Challenge    bool          `env:"CHALLENGE" envDefault:"off"`
	CodeSignIn   bool          `env:"CODE_SIGN_IN" envDefault:"on"`
	TestNumbers  TestNumbers   `env:"TEST_NUMBERS"`

	CodesPerHour    int `env:"CODES_PER_HOUR" envDefault:"5"`
	CodesPerDay     int `env:"CODES_PER_DAY" envDefault:"10"`
	CodesPerAddress int `env:"CODES_PER_ADDRESS" envDefault:"30"`
	SMSDailyLimit   int `env:"SMS_DAILY_LIMIT" envDefault:"2000"`
	SMSReserve      int `env:"SMS_RESERVE" envDefault:"20"` // in percent

	SMSCountryLimits CountryLimits `env:"SMS_COUNTRY_LIMITS"`
}

func (c *Codes) check(k *checker) {
	k.between("CODE_LENGTH", c.CodeLength, minCodeLength, maxCodeLength)
	k.between("CODES_PER_HOUR", c.CodesPerHour, 1, math.MaxInt32)
	k.between("CODES_PER_DAY", c.CodesPerDay, 1, math.MaxInt32)
	k.between("CODES_PER_ADDRESS", c.CodesPerAddress, 1, math.MaxInt32)
	k.between("SMS_DAILY_LIMIT", c.SMSDailyLimit, 1, math.MaxInt32)
	k.between("SMS_RESERVE", c.SMSReserve, 0, 100)
	k.among("CODE_RESEND", []string{c.CodeResend}, "repeat", "new")
	k.lifetime("CODE_TTL", c.CodeTTL)
	k.that(c.CodeCooldown <= day, "CODE_COOLDOWN", "must be at most 1d")
}

// RepeatsCodes reports whether a resend carries the code that is still alive.
func (c *Codes) RepeatsCodes() bool { return c.CodeResend != "new" }

// OtherCountries is the key of the limit that all countries without their own share.
const OtherCountries = "*"

// CountryLimits maps a country's ISO code, or OtherCountries, to its SMS a day.
type CountryLimits map[string]int

// UnmarshalText reads "SY=1800,*=100".
func (l *CountryLimits) UnmarshalText(text []byte) error {
	*l = CountryLimits{}
	for pair := range strings.SplitSeq(string(text), ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		country, count, _ := strings.Cut(pair, "=")
		country = strings.ToUpper(strings.TrimSpace(country))
		region, known := phone.RegionOf(country)
		limit, err := strconv.ParseUint(strings.TrimSpace(count), 10, 31)
		switch _, twice := (*l)[country]; {
		case country != OtherCountries && (!known || region != country):
			return fmt.Errorf("%q is neither a country, such as SY, nor *", country)
		case err != nil:
			return fmt.Errorf("%s needs a whole number, as in SY=1800,*=100", country)
		case twice:
			return fmt.Errorf("%s has two limits", country)
		}
		(*l)[country] = int(limit)
	}
	return nil
}

// TestNumbers maps a stored phone number to its fixed code.
type TestNumbers map[string]string

// UnmarshalText reads "NUMBER=CODE,…". Its errors never quote a code.
func (t *TestNumbers) UnmarshalText(text []byte) error {
	*t = TestNumbers{}
	for i, pair := range strings.Split(string(text), ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		typed, code, _ := strings.Cut(pair, "=")
		number, err := phone.Parse(typed, "")
		if err != nil {
			return fmt.Errorf("entry %d is not NUMBER=CODE: %w", i+1, err)
		}
		code = phone.FoldDigits(strings.TrimSpace(code))
		if _, err := strconv.ParseUint(code, 10, 32); err != nil || len(code) < minCodeLength || len(code) > maxCodeLength {
			return fmt.Errorf("the code of %s must be %d to %d digits", number.E164, minCodeLength, maxCodeLength)
		}
		(*t)[number.E164] = code
	}
	return nil
}
