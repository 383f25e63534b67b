package phone

import (
	"strings"

	"github.com/nyaruka/phonenumbers"
)

const (
	syria          = "SY"
	syriaCode      = "963"
	syriaCodeValue = 963

	// Lengths after the trunk 0.
	mobileLength     = 9
	documentedLength = 10
)

// withoutSyriaCode drops a dial code typed without its plus. Only the length
// tells it from MTN's 0963 range.
func withoutSyriaCode(digits string) string {
	if len(digits) > documentedLength {
		return strings.TrimPrefix(digits, syriaCode)
	}
	return digits
}

// readSyrian reads the digits after the dial code, with or without the trunk 0.
func readSyrian(digits string) (reading, error) {
	national := strings.TrimPrefix(digits, "0")
	e164 := "+" + syriaCode + national

	switch {
	case len(national) == mobileLength && hasMobilePrefix(national):
		return reading{e164, kindMobile}, nil
	case len(national) == documentedLength && national[0] == '9':
		return reading{e164, kindDocumented}, nil
	case len(national) > mobileLength:
		return reading{}, ErrTooLong
	case strings.HasPrefix(national, "0"):
		return reading{}, ErrInvalid
	}

	if parsed, err := phonenumbers.Parse(e164, syria); err == nil {
		if r, err := classify(parsed); err == nil {
			return r, nil
		}
	}
	if len(national) < mobileLength {
		return reading{}, ErrTooShort
	}
	return reading{}, ErrInvalid
}

// hasMobilePrefix knows the operators' ranges itself, since the library's data
// follows new ones late: Wafa 91 and 92, Syriatel 93, 98 and 99, MTN 94 to 97,
// Rcell 50.
func hasMobilePrefix(national string) bool {
	prefix := national[:2]
	return prefix == "50" || prefix >= "91"
}
