package config

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

const day = 24 * time.Hour

func parseSwitch(s string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "on", "true", "yes", "1":
		return true, nil
	case "off", "false", "no", "0":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither on nor off", s)
}

func parseInt(s string) (int, error) {
	n, err := strconv.Atoi(strings.TrimSpace(s))
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", s)
	}
	return n, nil
}

func parseDuration(s string) (time.Duration, error) {
	s = strings.TrimSpace(s)
	if days, ok := strings.CutSuffix(s, "d"); ok {
		if n, err := strconv.ParseUint(days, 10, 16); err == nil {
			return time.Duration(n) * day, nil
		}
	} else if d, err := time.ParseDuration(s); err == nil && d >= 0 {
		return d, nil
	}
	return 0, fmt.Errorf("%q is not a length of time such as 30s, 5m, 12h or 90d", s)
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
