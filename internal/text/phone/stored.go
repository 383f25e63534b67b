package phone

import (
	"strings"

	"github.com/nyaruka/phonenumbers"
)

// Textable reports whether a stored value is a real mobile in E.164.
func Textable(stored string) bool {
	n, err := Parse(stored, "")
	return err == nil && n.Mobile && n.E164 == stored
}

// Region gives the ISO code of a stored number's country, or "" if unknown.
func Region(stored string) string {
	switch code, _ := Split(stored); code {
	case "":
		return ""
	case syriaCode:
		return syria
	}

	parsed, err := phonenumbers.Parse(stored, syria)
	if err != nil {
		return ""
	}
	if region := phonenumbers.GetRegionCodeForNumber(parsed); isCountry(region) {
		return region
	}
	return ""
}

// Split cuts a stored number into its dial code and its national digits,
// without parsing or allocating. A value that is not E.164 has no dial code.
func Split(stored string) (dialCode, national string) {
	digits, ok := strings.CutPrefix(stored, "+")
	if !ok || len(digits) > maxDigits || !allDigits(digits) || strings.HasPrefix(digits, "0") {
		return "", stored
	}

	// Dial codes have up to three digits, and none is the start of another.
	code := 0
	for n := 1; n <= 3 && n < len(digits); n++ {
		code = code*10 + int(digits[n-1]-'0')
		if phonenumbers.GetSupportedCallingCodes()[code] {
			return digits[:n], digits[n:]
		}
	}
	return "", stored
}
