package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/miftah-auth/miftah/internal/text/date"
)

// dayCountPattern is how a spreadsheet shows a date that lost its format. The
// count starts in 1900 or in 1904, and the file does not say which.
var dayCountPattern = regexp.MustCompile(`^\d{5}([.,]\d+)?$`)

// DateOrder reads the value of --date-order: dmy, mdy, or empty for neither.
func DateOrder(flag string) (date.Order, error) {
	switch strings.ToLower(flag) {
	case "":
		return date.Unknown, nil
	case "dmy":
		return date.DayFirst, nil
	case "mdy":
		return date.MonthFirst, nil
	}
	return date.Unknown, fmt.Errorf("--date-order is dmy or mdy, not %q", flag)
}

// Event reads a cell that says whether something has happened: with true or
// false, or with the time at which it did.
func Event(text string, order date.Order) (happened bool, at time.Time, err error) {
	if text == "" {
		return false, at, nil
	}
	if happened, known := truth(text); known {
		return happened, at, nil
	}
	if at, err = Time(text, order); err != nil && (len(text) < len("45000") || !strings.ContainsFunc(text, unicode.IsDigit)) {
		_, err = Bool(text)
	}
	return !at.IsZero(), at, err
}

// Time reads what date.Parse reads, and Unix time in seconds or milliseconds.
// Empty and MySQL's 0000-00-00 are the zero time. An error wraps that of date.Parse.
func Time(text string, order date.Order) (time.Time, error) {
	s := tidy(text)
	if s == "" || strings.HasPrefix(s, "0000-00-00") {
		return time.Time{}, nil
	}
	if s == "infinity" { // PostgreSQL's
		return time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC), nil
	}
	if t, ok := unixTime(s); ok {
		return t, nil
	}

	t, err := date.Parse(s, order)
	if err == nil {
		return t, nil
	}
	digits, destroyed := Digits(s)
	if unix, ok := unixTime(digits); ok {
		return unix, nil
	}
	switch {
	case errors.Is(err, date.ErrAmbiguous):
		return t, fmt.Errorf("%s: %w; say which with --date-order dmy or --date-order mdy", quote(text), err)
	case destroyed != nil:
		return t, fmt.Errorf("%s is %w: %w", quote(text), err, ErrDestroyed)
	case dayCountPattern.MatchString(s):
		return t, fmt.Errorf("%s is %w but a spreadsheet's count of days; format the column as dates and save it again", quote(text), err)
	}
	if _, unordered := date.Parse(s, date.Unknown); unordered == nil {
		return t, fmt.Errorf("%s is %w in the order that --date-order gives", quote(text), err)
	}
	return t, fmt.Errorf("%s is %w; write it as 2024-01-31 or 2024-01-31 14:30:00", quote(text), err)
}

// unixTime tells seconds from milliseconds by the number of digits.
func unixTime(digits string) (time.Time, bool) {
	seconds := len(digits) == 10 && digits[0] == '1'
	if !seconds && len(digits) != 13 {
		return time.Time{}, false
	}
	n, err := strconv.ParseUint(digits, 10, 63)
	if seconds {
		n *= 1000
	}
	return time.UnixMilli(int64(n)).UTC(), err == nil
}
