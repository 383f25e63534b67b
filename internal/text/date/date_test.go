package date_test

import (
	"errors"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/text/date"
)

func spellings() map[string][]string {
	return map[string][]string{
		"2024-01-15T00:00:00Z": {
			"2024-01-15", " 2024-1-15 ", "2024/01/15", "2024.01.15", "20240115", "15/01/2024", "1/15/2024",
			"15.1.2024", "15-01-2024", `15\1\2024`, "٢٠٢٤-٠١-١٥", "۱۵/۰۱/۲۰۲۴", "١٥\u200f/١\u200f/٢٠٢٤ م",
			"15 Jan 2024", "15-JAN-24", "January 15, 2024", "Monday, 15th of January 2024", "2024-Jan-15",
			"15 كانون الثاني 2024", "الاثنين، ١٥ يناير ٢٠٢٤", "2024–01–15", "1/15/24", "1/15/2024 12:00 AM",
		},
		"2024-01-15T14:30:00Z": {
			"2024-01-15 14:30:00", "2024-01-15T14:30:00", "2024-01-15T14:30Z", "2024-01-15t14:30:00z",
			"2024-01-15 14:30:00+00", "2024-01-15 17:30:00+03", "2024-01-15T17:30:00+03:00",
			"2024-01-15 20:00:00+0530", "2024-01-15 09:30:00 -05:00", "2024-01-15 14:30:00 UTC",
			"2024-01-16 02:30:00+12", "2024-01-15 16:30:00 +0200 EET", "2024-01-15 17:30 GMT+3",
			"20240115T143000Z", "20240115143000", "15/01/2024 14:30", "1/15/2024 2:30:00\u202fPM",
			"Jan. 15, 2024, 2:30 p.m.", "15/01/2024 02:30 م", "02:30:00 م 15/01/2024", "15 يناير 2024 2:30 مساءً",
			"Mon, 15 Jan 2024 14:30:00 GMT", "Mon Jan 15 14:30:00 2024", "Mon Jan 15 17:30:00 +0300 2024",
			"Mon Jan 15 2024 17:30:00 GMT+0300 (Arabian Standard Time)",
		},
		"2024-01-15T12:05:06.123456Z": {
			"2024-01-15 12:05:06.123456+00", "2024-01-15T12:05:06.123456Z", "15.01.2024 12:05:06,123456 pm",
		},
		"2024-02-29T00:00:00Z": {"29/2/2024", "29 شباط 2024"},
		"1990-05-05T00:00:00Z": {"05/05/1990", "5/5/90", "5 أيار 1990"},
		"2001-10-02T00:00:00Z": {"2001-10-02", "2 تشرين الأول 2001", "Oct 2 2001"},
	}
}

func TestASpellingWithOneReadingNeedsNoOrder(t *testing.T) {
	t.Parallel()
	for want, all := range spellings() {
		for _, s := range all {
			got, err := date.Parse(s, date.Unknown)
			if err != nil || got.Format(time.RFC3339Nano) != want {
				t.Errorf("Parse(%q) = %v, %v; want %s", s, got, err, want)
			}
		}
	}
}

func TestTheOrderSettlesADateThatReadsBothWays(t *testing.T) {
	t.Parallel()
	for _, s := range []string{"01/02/2024", "1.2.2024", "01-02-24", "٠١/٠٢/٢٠٢٤ 10:30"} {
		if _, err := date.Parse(s, date.Unknown); !errors.Is(err, date.ErrAmbiguous) {
			t.Errorf("Parse(%q) without an order: %v", s, err)
		}
		for order, want := range map[date.Order]string{date.DayFirst: "2024-02-01", date.MonthFirst: "2024-01-02"} {
			if got, err := date.Parse(s, order); err != nil || got.Format(time.DateOnly) != want {
				t.Errorf("Parse(%q, %d) = %v, %v; want %s", s, order, got, err, want)
			}
		}
	}
}

func TestAShortYearCouldStandFirst(t *testing.T) {
	t.Parallel()
	if _, err := date.Parse("24/01/15", date.Unknown); !errors.Is(err, date.ErrAmbiguous) {
		t.Errorf("got %v", err)
	}
}

func TestTheOrderBindsOnlyDatesThatStartWithSmallNumbers(t *testing.T) {
	t.Parallel()
	if got, err := date.Parse("12/25/2024", date.DayFirst); !errors.Is(err, date.ErrInvalid) {
		t.Errorf("a date against the order gave %v, %v", got, err)
	}
	for _, s := range []string{"2024/01/02", "Jan 2 2024"} {
		if got, err := date.Parse(s, date.DayFirst); err != nil || got.Format(time.DateOnly) != "2024-01-02" {
			t.Errorf("Parse(%q) = %v, %v", s, got, err)
		}
	}
}

func TestWhatIsNoDateIsRefused(t *testing.T) {
	t.Parallel()
	for _, s := range []string{
		"", "yesterday", "2024", "2024-01", "Jan 2024", "10:30", "45306", "0000-00-00", "0001-01-01", "1445/06/15",
		"2023-02-29", "2024-13-01", "31/04/2024", "13/13/2024", "2024-01-15-01", "15/01/202", "Jan Feb 1 2024",
		"2024-01-15 24:00", "2024-01-15 10:60", "2024-01-15 13:00 AM", "2024-01-15 10:30 CST",
		"2024-01-15 10:30+99", "2024-01-15 10:30 11:30", "2024-01-15 x", "9999-12-31T23:00:00-05:00",
	} {
		if got, err := date.Parse(s, date.Unknown); !errors.Is(err, date.ErrInvalid) {
			t.Errorf("Parse(%q) = %v, %v", s, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, all := range spellings() {
		for _, s := range all {
			f.Add(s)
		}
	}
	f.Fuzz(func(t *testing.T, s string) {
		got, err := date.Parse(s, date.Unknown)
		if err != nil {
			return
		}
		if again, err := date.Parse(got.Format(time.RFC3339Nano), date.Unknown); err != nil || !again.Equal(got) {
			t.Errorf("%q is %v, which reads back as %v, %v", s, got, again, err)
		}
	})
}
