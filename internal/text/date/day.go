package date

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

var numberPattern = regexp.MustCompile(`^(\d{1,4})(?:st|nd|rd|th|م)?$`)

// readDay reads a date that has no time of day.
func readDay(s string, order Order) (time.Time, error) {
	numbers, month, ok := split(s)
	switch {
	case ok && month != "" && len(numbers) == 2:
		if len(numbers[0]) == 4 {
			return only(dayOf(numbers[0], month, numbers[1]))
		}
		return only(dayOf(numbers[1], month, numbers[0]))
	case !ok || month != "" || len(numbers) != 3:
		return time.Time{}, ErrInvalid
	}

	a, b, c := numbers[0], numbers[1], numbers[2]
	switch {
	case len(a) == 4:
		return only(dayOf(a, b, c))
	case order == DayFirst:
		return only(dayOf(c, b, a))
	case order == MonthFirst:
		return only(dayOf(c, a, b))
	}
	return only(dayOf(c, b, a), dayOf(c, a, b), dayOf(a, b, c))
}

// split gives the numbers in s, and the number of the month that it names.
func split(s string) (numbers []string, month string, ok bool) {
	s = strings.TrimSpace(s)
	if len(s) == len("20060102") && strings.Trim(s, "0123456789") == "" {
		return []string{s[:4], s[4:6], s[6:]}, "", true
	}

	words := strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(` ,./\-`, r) })
	for len(words) > 0 {
		named, length := monthAt(words)
		switch m := numberPattern.FindStringSubmatch(words[0]); {
		case m != nil:
			numbers = append(numbers, m[1])
		case named != "" && month == "":
			month = named
		case !isFiller(words[0]):
			return nil, "", false
		}
		words = words[max(length, 1):]
	}
	return numbers, month, true
}

// dayOf gives the zero time for a day that the calendar does not have.
func dayOf(year, month, day string) time.Time {
	y, m, d := number(year), time.Month(number(month)), number(day)
	switch {
	case len(month) > 2, len(day) > 2:
		return time.Time{}
	case len(year) == 2 && y < 50:
		y += 2000
	case len(year) == 2:
		y += 1900
	}
	t := time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
	if y < minYear || t.Month() != m || t.Day() != d {
		return time.Time{}
	}
	return t
}

// only gives the one day on which all the possible readings agree.
func only(readings ...time.Time) (time.Time, error) {
	readings = slices.CompactFunc(slices.DeleteFunc(readings, time.Time.IsZero), time.Time.Equal)
	switch len(readings) {
	case 0:
		return time.Time{}, ErrInvalid
	case 1:
		return readings[0], nil
	}
	return time.Time{}, ErrAmbiguous
}
