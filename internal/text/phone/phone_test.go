package phone_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

const mtn = "+963944567890"

type spelling struct {
	name, typed, region, stored string
	err                         error
}

func spellings() []spelling {
	return []spelling{
		{name: "national", typed: "0944567890", stored: mtn},
		{name: "without the trunk 0", typed: "944567890", stored: mtn},
		{name: "international", typed: "+963 944 567 890", stored: mtn},
		{name: "00 for the plus", typed: "00963944567890", stored: mtn},
		{name: "without the plus", typed: "963944567890", stored: mtn},
		{name: "dial code and trunk 0", typed: "+9630944567890", stored: mtn},
		{name: "brackets and dashes", typed: "+963 (0) 944-567-890", stored: mtn},
		{name: "Arabic-Indic digits", typed: "٠٩٤٤٥٦٧٨٩٠", stored: mtn},
		{name: "Persian digits", typed: "۰۹۴۴۵۶۷۸۹۰", stored: mtn},
		{name: "copied from an address book", typed: "\u202d+963 944 567 890\u202c", stored: mtn},
		{name: "invisible characters", typed: "0944\u202f567\u00a0890\u200f", stored: mtn},
		{name: "trailing plus", typed: "963944567890+", stored: mtn},
		{name: "a range that looks like the dial code", typed: "963123456", stored: "+963963123456"},
		{name: "Rcell", typed: "0501234567", stored: "+963501234567"},
		{name: "Indonesia", typed: "+628123456789", stored: "+628123456789"},
		{name: "documented form", typed: "9123456789", stored: "+9639123456789"},
		{name: "national in another region", typed: "0501234567", region: "sa", stored: "+966501234567"},
		{name: "a plus outranks the region", typed: mtn, region: "DE", stored: mtn},
		{name: "landline", typed: "0112345678", err: phone.ErrNotMobile},
		{name: "foreign landline", typed: "+49 30 123456", err: phone.ErrNotMobile},
		{name: "short", typed: "09445678", err: phone.ErrTooShort},
		{name: "empty", typed: "", err: phone.ErrTooShort},
		{name: "long", typed: "09445678901234", err: phone.ErrTooLong},
		{name: "letters", typed: "0944abc890", err: phone.ErrLetters},
		{name: "a spreadsheet's rounding", typed: "9.63944E+11", err: phone.ErrLetters},
		{name: "two pluses", typed: "++963944567890", err: phone.ErrInvalid},
		{name: "no such dial code", typed: "+999123456789", err: phone.ErrInvalid},
		{name: "no such region", typed: "0944567890", region: "XX", err: phone.ErrInvalid},
	}
}

func TestEachSpellingHasOneStoredValueOrOneCause(t *testing.T) {
	t.Parallel()
	for _, s := range spellings() {
		if got, err := phone.Parse(s.typed, s.region); got.E164 != s.stored || !errors.Is(err, s.err) {
			t.Errorf("%s: Parse(%q) = %q, %v; want %q, %v", s.name, s.typed, got.E164, err, s.stored, s.err)
		}
	}
}

func TestOnlyAStoredRealMobileIsTexted(t *testing.T) {
	t.Parallel()
	for stored, want := range map[string]bool{
		mtn: true, "+963501234567": true, "+628123456789": true,
		"+9639123456789": false, "+963112345678": false, "0944567890": false, "": false,
	} {
		if got := phone.Textable(stored); got != want {
			t.Errorf("Textable(%q) = %v", stored, got)
		}
	}
}

func TestLooseKeepsWhatIsNoRealNumber(t *testing.T) {
	t.Parallel()
	for typed, want := range map[string]string{
		"0944 567 890": mtn, "011 234 5678": "+963112345678", "912 345 6789": "9123456789", "١٢-٣٤٥": "12345",
	} {
		if got := phone.Loose(typed); got != want {
			t.Errorf("Loose(%q) = %q, want %q", typed, got, want)
		}
		if got := phone.Spellings(typed, ""); !slices.Contains(got, want) {
			t.Errorf("Spellings(%q) = %q, which would not find %q", typed, got, want)
		}
	}
}

func TestAForeignNumberNeverMeansTheSyrianWithTheSameDigits(t *testing.T) {
	t.Parallel()
	if got := phone.Spellings("0501234567", "SA"); !slices.Equal(got, []string{"+966501234567"}) {
		t.Errorf("got %q", got)
	}
}

func TestAStoredNumberSplitsAtItsDialCode(t *testing.T) {
	t.Parallel()
	for stored, want := range map[string][3]string{
		mtn:              {"963", "944567890", "SY"},
		"+9639123456789": {"963", "9123456789", "SY"},
		"+628123456789":  {"62", "8123456789", "ID"},
		"+14165550123":   {"1", "4165550123", "CA"},
		"+999123":        {"", "+999123", ""},
		"12345":          {"", "12345", ""},
	} {
		code, national := phone.Split(stored)
		if got := [3]string{code, national, phone.Region(stored)}; got != want {
			t.Errorf("%q gave %q, want %q", stored, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, s := range spellings() {
		f.Add(s.typed, s.region)
	}
	f.Fuzz(func(t *testing.T, typed, region string) {
		all := phone.Spellings(typed, region)
		n, err := phone.Parse(typed, region)
		if err != nil {
			return
		}
		if again, err := phone.Parse(n.E164, ""); err != nil || again != n {
			t.Errorf("%q is %v, which reads back as %v, %v", typed, n, again, err)
		}
		if code, national := phone.Split(n.E164); "+"+code+national != n.E164 || all[0] != n.E164 {
			t.Errorf("%v splits into %q and %q, and is spelled %q", n, code, national, all)
		}
	})
}
