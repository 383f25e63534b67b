// Package phone reads phone numbers as people type them and gives each one a
// single stored spelling, E.164. Without a country, a number is Syrian.
package phone

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nyaruka/phonenumbers"
)

// The reasons why Parse refuses a number.
var (
	ErrLetters   = errors.New("phone number has letters")
	ErrTooShort  = errors.New("phone number is too short")
	ErrTooLong   = errors.New("phone number is too long")
	ErrNotMobile = errors.New("phone number is not a mobile")
	ErrInvalid   = errors.New("phone number is not valid")
)

// maxDigits is the longest number that E.164 allows, dial code included.
const maxDigits = 15

// Number is a phone that can identify an account.
type Number struct {
	E164 string

	// Mobile is false only for the form that the syrian API documents, 9 and
	// nine more digits. No such line exists, so it is never texted.
	Mobile bool
}

type kind int

const (
	kindMobile kind = iota + 1
	kindOtherLine
	kindDocumented
)

type reading struct {
	e164 string
	kind kind
}

// Parse reads a mobile number. The region is an ISO 3166 alpha-2 code, Syria
// when empty; a number that starts with + or 00 names its own country.
func Parse(typed, region string) (Number, error) {
	r, err := read(Clean(typed), region)
	if err != nil {
		return Number{}, err
	}
	if r.kind == kindOtherLine {
		return Number{}, ErrNotMobile
	}
	return Number{E164: r.e164, Mobile: r.kind == kindMobile}, nil
}

// Loose gives E.164 for a real number, landlines included, and otherwise what
// was typed, cleaned.
func Loose(typed string) string {
	clean := Clean(typed)
	if r, err := read(clean, syria); err == nil && r.kind != kindDocumented {
		return r.e164
	}
	return clean
}

// Spellings lists the distinct stored values that typed may mean. The first is
// the same for every spelling of one phone, so it serves as a limiter's key.
func Spellings(typed, region string) []string {
	clean := Clean(typed)
	inRegion, err := read(clean, region) // what cannot be read has an empty spelling
	if err == nil && !strings.HasPrefix(inRegion.e164, "+"+syriaCode) {
		// The same digits may also be a Syrian's phone, which must not be
		// reached under another country's key.
		return []string{inRegion.e164}
	}
	loose := Loose(clean)

	var all []string
	for _, s := range []string{inRegion.e164, withPlus(loose), withPlus(clean), loose} {
		if s != "" && !slices.Contains(all, s) {
			all = append(all, s)
		}
	}
	return all
}

func read(clean, region string) (reading, error) {
	number := withPlus(clean)
	digits, international := strings.CutPrefix(number, "+")
	region = strings.ToUpper(cmp.Or(region, syria))

	switch {
	case strings.ContainsFunc(digits, unicode.IsLetter):
		return reading{}, ErrLetters
	case !allDigits(digits):
		return reading{}, ErrInvalid
	case len(digits) < 4:
		return reading{}, ErrTooShort
	case len(digits) > maxDigits+len("0110"): // room for a dial-out prefix and a trunk 0
		return reading{}, ErrTooLong
	case international && strings.HasPrefix(digits, syriaCode):
		return readSyrian(digits[len(syriaCode):])
	case !international && region == syria:
		return readSyrian(withoutSyriaCode(digits))
	}

	r, err := readAbroad(number, region)
	dialCode := strconv.Itoa(phonenumbers.GetCountryCodeForRegion(region))
	if r.kind != kindMobile && strings.HasPrefix(number, dialCode) {
		// Where landlines vary in length, as in Germany, a mobile typed without
		// its plus passes for one of them.
		if mobile, _ := readAbroad("+"+number, region); mobile.kind == kindMobile {
			return mobile, nil
		}
	}
	return r, err
}

func readAbroad(number, region string) (reading, error) {
	parsed, err := phonenumbers.Parse(number, region)
	if err != nil {
		return reading{}, parseError(err)
	}
	if parsed.GetCountryCode() == syriaCodeValue {
		return readSyrian(phonenumbers.GetNationalSignificantNumber(parsed))
	}
	return classify(parsed)
}

func parseError(err error) error {
	switch {
	case errors.Is(err, phonenumbers.ErrTooShortNSN), errors.Is(err, phonenumbers.ErrTooShortAfterIDD):
		return ErrTooShort
	case errors.Is(err, phonenumbers.ErrNumTooLong):
		return ErrTooLong
	}
	return ErrInvalid
}

func classify(parsed *phonenumbers.PhoneNumber) (reading, error) {
	e164 := phonenumbers.Format(parsed, phonenumbers.E164)
	if len(e164)-len("+") > maxDigits {
		return reading{}, ErrTooLong
	}

	switch phonenumbers.GetNumberType(parsed) {
	case phonenumbers.MOBILE, phonenumbers.FIXED_LINE_OR_MOBILE:
		return reading{e164, kindMobile}, nil
	case phonenumbers.UNKNOWN:
		return reading{}, whyUnknown(parsed)
	}
	return reading{e164, kindOtherLine}, nil
}

func whyUnknown(parsed *phonenumbers.PhoneNumber) error {
	switch phonenumbers.IsPossibleNumberWithReason(parsed) {
	case phonenumbers.TOO_SHORT, phonenumbers.IS_POSSIBLE_LOCAL_ONLY:
		return ErrTooShort
	case phonenumbers.TOO_LONG:
		return ErrTooLong
	}
	return ErrInvalid
}
