package api

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/date"
	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/text/i18n"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// MaxText is the longest name or username.
const MaxText = 255

// Email wants an address, and takes away its case and its invisible characters.
func (in *Input) Email() *Input {
	return in.Check(email.Valid(email.Clean(in.text)), "email", "").Map(email.Visible)
}

// Locale wants Arabic or English, and reads a tag such as ar-SY or en_US by its language.
func (in *Input) Locale() *Input {
	return in.Map(i18n.LanguageOf).In(string(i18n.Arabic), string(i18n.English))
}

// Digits folds Arabic-Indic and Persian digits.
func (in *Input) Digits() *Input {
	in.text = phone.FoldDigits(in.text)
	return in
}

// Code reads a one-time code, without the spaces and marks that came with it.
func (in *Input) Code() string { return phone.Clean(in.text) }

// Phone wants a mobile number of a region, and makes the value its stored form.
func (in *Input) Phone(region string) *Input {
	if in.text == "" {
		return in
	}
	number, err := phone.Parse(in.text, region)
	if err != nil {
		return in.Fail(phoneRule(err), "")
	}
	in.text = number.E164
	return in
}

func phoneRule(err error) string {
	switch {
	case errors.Is(err, phone.ErrLetters):
		return "phone_letters"
	case errors.Is(err, phone.ErrTooShort):
		return "phone_short"
	case errors.Is(err, phone.ErrTooLong):
		return "phone_long"
	case errors.Is(err, phone.ErrNotMobile):
		return "phone_not_mobile"
	}
	return "phone_invalid"
}

// Map replaces the value, if it is there, with its stored form.
func (in *Input) Map(stored func(typed string) string) *Input {
	if in.text != "" {
		in.text = stored(in.text)
	}
	return in
}

// Unique refuses a value that an account of the class has reserved, so that the
// client hears of it with its other mistakes. The core checks again as it stores.
func (in *Input) Unique(field user.Field, class user.Class) *Input {
	if !in.OK() {
		return in
	}
	taken, err := in.v.r.Accounts.Taken(user.Identifier{Field: field, Value: in.text}, class)
	in.v.err = errors.Join(in.v.err, err)
	return in.Check(!taken, fault.RuleTaken, "")
}

// Time reads a date, with or without a time. It is zero if absent or refused.
func (in *Input) Time() time.Time {
	if in.text == "" {
		return time.Time{}
	}
	t, err := date.Parse(in.text, date.Unknown)
	switch {
	case errors.Is(err, date.ErrAmbiguous):
		in.Fail("date_ambiguous", "")
	case err != nil, t.IsZero():
		in.Fail("date", "")
	}
	return t
}

// PastDay reads a day before today, as YYYY-MM-DD. A time and zone after such a
// day do not move it.
func (in *Input) PastDay() string {
	t := in.Digits().Time()
	if !in.OK() {
		return ""
	}
	if written, err := time.Parse(time.DateOnly, in.text[:min(len(in.text), len(time.DateOnly))]); err == nil {
		t = written
	}
	day := t.Format(time.DateOnly)
	in.Check(day < in.v.r.Now().UTC().Format(time.DateOnly), "before_today", "")
	return day
}

// Number reads a number in a range. It is 0 if absent.
func (in *Input) Number(low, high float64) float64 {
	if in.text == "" {
		if in.given { // but of the wrong type, which was taken for a missing string
			in.v.broken[len(in.v.broken)-1].Rule = "numeric"
		}
		return 0
	}
	n, err := strconv.ParseFloat(strings.ReplaceAll(in.Digits().text, "٫", "."), 64)
	switch {
	case err != nil, math.IsNaN(n), math.IsInf(n, 0), strings.ContainsAny(in.text, "xX_"):
		in.Fail("numeric", "")
	case n < low || n > high:
		bounds := i18n.Args{Field: strconv.FormatFloat(low, 'f', -1, 64), Param: strconv.FormatFloat(high, 'f', -1, 64)}
		in.Fail("between", in.v.r.door.catalog.Text(in.v.r.Language, bounds, "range"))
	}
	return n
}

// Integer reads a whole number in a range, or gives a default if absent.
func (in *Input) Integer(low, high, otherwise int) int {
	n := in.Number(float64(low), float64(high))
	if in.OK() && in.Check(n == math.Trunc(n), "integer", "").OK() {
		return int(n)
	}
	return otherwise
}
