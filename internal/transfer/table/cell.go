package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

// ErrDestroyed means that a spreadsheet rounded a long number, as in 9.63944E+11.
var ErrDestroyed = errors.New("a spreadsheet rounded the number, and its last digits are lost; " +
	"export the table again, and do not save it from a spreadsheet")

var (
	exponentPattern = regexp.MustCompile(`^(\+?\d)(?:[.,](\d+))?[eE]\+?(\d{1,2})$`)
	wholePattern    = regexp.MustCompile(`^([+-]?\d+)[.,٫]00?$`)
	groupedPattern  = regexp.MustCompile(`^-?[1-9]\d{0,2}((,\d{3})+|([\p{Zs}٬'’]\d{3})+|(\.\d{3}){2,})$`)
)

// Bool reads 1 and 0, t and f, true, yes, on and their like. Empty is false.
func Bool(text string) (bool, error) {
	value, known := truth(text)
	if !known {
		return false, fmt.Errorf("%s is neither true nor false; write 1 or 0", quote(text))
	}
	return value, nil
}

func truth(text string) (value, known bool) {
	switch strings.ToLower(tidy(text)) {
	case "1", "1.0", "t", "true", "y", "yes", "on", "\x01", "0x01", "نعم", "صح", "صحيح":
		return true, true
	case "", "0", "0.0", "f", "false", "n", "no", "off", "\x00", "0x00", "لا", "خطأ":
		return false, true
	}
	return false, false
}

// Int reads a whole number, in Arabic digits too, or as 12.0 or 1,200. Empty is 0.
func Int(text string) (int64, error) {
	digits, err := Digits(text)
	if err != nil || digits == "" {
		return 0, err
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%s is too large", quote(text))
	}
	if err != nil {
		return 0, fmt.Errorf("%s is not a whole number", quote(text))
	}
	return n, nil
}

// Digits undoes what spreadsheets do to a string of digits, such as a phone
// number: 944567890.0, 944,567,890, '0944567890 and ="0944567890". It fails
// only with ErrDestroyed. Text that it does not recognise is left for the
// caller to judge, trimmed and with its digits in ASCII.
func Digits(text string) (string, error) {
	s := strings.TrimPrefix(tidy(text), "'")
	if strings.Trim(s, "+0123456789") == "" {
		return s, nil
	}
	if inner, ok := strings.CutPrefix(s, `="`); ok {
		return strings.TrimSuffix(inner, `"`), nil
	}
	if m := wholePattern.FindStringSubmatch(s); m != nil {
		return m[1], nil
	}
	if groupedPattern.MatchString(s) {
		return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r != '-' && !unicode.IsDigit(r) }), ""), nil
	}
	if m := exponentPattern.FindStringSubmatch(s); m != nil {
		switch exponent, _ := strconv.Atoi(m[3]); {
		case len(m[2]) < exponent:
			return "", fmt.Errorf("%s: %w", quote(text), ErrDestroyed)
		case strings.Trim(m[2][exponent:], "0") == "":
			return m[1] + m[2][:exponent], nil
		}
	}
	return s, nil
}

// tidy prepares a cell that holds no prose, where a word for "nothing" cannot
// be somebody's name.
func tidy(text string) string {
	s := strings.TrimFunc(phone.FoldDigits(text), func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	for _, nothing := range [...]string{"null", "(null)", "none", "nan", "nat", `\N`} {
		if strings.EqualFold(s, nothing) {
			return ""
		}
	}
	return s
}

// quote shows a value in a message: never all of a hash or token that stands in
// the wrong column, and never a control character.
func quote(text string) string {
	const shown = 32
	if runes := []rune(text); len(runes) > shown {
		text = string(runes[:shown]) + "…"
	}
	return strconv.Quote(text)
}
