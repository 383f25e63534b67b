// Package date reads dates and times as people, spreadsheets and databases
// spell them, and refuses to guess between day and month.
package date

import (
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

// Order says how to read a date that starts with two small numbers.
type Order int

// With Unknown, only a spelling that has one possible reading is accepted.
const (
	Unknown Order = iota
	DayFirst
	MonthFirst
)

// The reasons why Parse refuses a value.
var (
	ErrAmbiguous = errors.New("the date can be read in more than one way")
	ErrInvalid   = errors.New("not a valid date")
)

const (
	// minYear keeps a Hijri date from passing as a medieval one.
	minYear = 1600
	maxYear = 9999

	maxBytes = 128
)

// Parse reads a date, with or without a time of day, and gives it in UTC. A
// value without a zone is taken to be in UTC already.
//
// A date that starts with a four-digit year or names its month, in English or
// Arabic, is read the same under every order. Any other must fit the order, if
// one is given. A two-digit year lies between 1950 and 2049.
func Parse(s string, order Order) (time.Time, error) {
	t, err := parse(s, order)
	if err != nil {
		return time.Time{}, err
	}
	if t = t.UTC(); t.Year() < minYear || t.Year() > maxYear {
		return time.Time{}, ErrInvalid
	}
	return t, nil
}

func parse(s string, order Order) (time.Time, error) {
	if len(s) > maxBytes {
		return time.Time{}, ErrInvalid
	}
	// An import reads millions of dates, nearly all in a database's spelling.
	if len(s) >= len(time.DateOnly) && s[4] == '-' {
		for _, layout := range [...]string{time.DateTime, time.RFC3339, time.DateOnly, time.DateTime + "Z07"} {
			if t, err := time.Parse(layout, s); err == nil {
				return t, nil
			}
		}
	}

	rest, sinceMidnight, ok := cutClock(normalize(s))
	if !ok {
		return time.Time{}, ErrInvalid
	}
	day, err := readDay(rest, order)
	return day.Add(sinceMidnight), err
}

// normalize leaves lower case, ASCII digits, single spaces and one form of alef.
func normalize(s string) string {
	s = strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Cf, unicode.Mn):
			return -1
		case r == '−', unicode.Is(unicode.Pd, r):
			return '-'
		case r == '،':
			return ','
		case r == 'أ', r == 'إ', r == 'آ':
			return 'ا'
		}
		return unicode.ToLower(r)
	}, phone.FoldDigits(s))
	return strings.Join(strings.Fields(s), " ")
}
