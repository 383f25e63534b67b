package table_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/text/date"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// check runs a parser on the spellings of each value, or of each error.
func check[T any](t *testing.T, parse func(string) (T, error), spellings map[string][]string) {
	t.Helper()
	for want, all := range spellings {
		for _, text := range all {
			value, err := parse(text)
			got := fmt.Sprint(value)
			if err != nil {
				got = "error: " + err.Error()
			}
			if !fits(got, want) {
				t.Errorf("%q gave %q, want %q", text, got, want)
			}
		}
	}
}

func TestBooleans(t *testing.T) {
	t.Parallel()
	check(t, table.Bool, map[string][]string{
		"true":                            {"1", "t", "TRUE", " Yes ", "١", "نعم", "\x01"},
		"false":                           {"0", "f", "False", "no", "", "null", "\x00"},
		"error: …neither true nor false…": {"2", "maybe"},
	})
}

func TestIntegers(t *testing.T) {
	t.Parallel()
	check(t, table.Int, map[string][]string{
		"1200":                       {"1200", "١٢٠٠", "1200.0", "1200,00", "1,200", "1\u202f200", "1.200E+3", "'1200", "\u200f1200"},
		"-1200300":                   {"-1200300", "-1.200.300"},
		"0":                          {"", "0", "None"},
		"error: …not a whole number": {"12.5", "12.000", "1,2", "abc", "1.25E+1"},
		"error: …too large":          {"9223372036854775808"},
		"error: …rounded…":           {"1.2E+11"},
	})
}

func TestDigitsAreRecoveredUnlessTheyAreLost(t *testing.T) {
	t.Parallel()
	check(t, table.Digits, map[string][]string{
		"0944567890":                      {"0944567890", "'0944567890", `="0944567890"`},
		"963944567890":                    {"963944567890.0", "9.63944567890E+11", "963,944,567,890"},
		"+963 944-567":                    {"+٩٦٣ 944-567"},
		`error: "9…11": a spreadsheet r…`: {"9.63944E+11", "9,63944E+11", "9.64e11"},
	})
	if _, err := table.Digits("9.63944E+11"); !errors.Is(err, table.ErrDestroyed) {
		t.Errorf("got %v", err)
	}
}

func timeIn(t *testing.T, flag string) func(string) (time.Time, error) {
	t.Helper()
	order, err := table.DateOrder(flag)
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) (time.Time, error) { return table.Time(text, order) }
}

func TestTimes(t *testing.T) {
	t.Parallel()
	check(t, timeIn(t, ""), map[string][]string{
		"2024-01-15 14:30:00 +0000 UTC": {"2024-01-15 14:30:00+00", "١٥/١/٢٠٢٤ 2:30 PM", "1705329000", "1705329000000"},
		time.Time{}.String():            {"", "0000-00-00", "0000-00-00 00:00:00", "null"},
		"error: …--date-order dmy…":     {"01/02/2024"},
		"error: …count of days…":        {"45306", "45306.6042"},
		"error: …not a valid date; …":   {"soon", "2024-02-30", "########"},
	})
	check(t, timeIn(t, "dmy"), map[string][]string{"2024-02-01 …": {"01/02/2024"}, "error: …--date-order gives": {"12/25/2024"}})
	check(t, timeIn(t, "MDY"), map[string][]string{"2024-01-02 …": {"01/02/2024"}})

	if _, err := table.Time("01/02/2024", date.Unknown); !errors.Is(err, date.ErrAmbiguous) {
		t.Errorf("got %v", err)
	}
	if _, err := table.DateOrder("ymd"); err == nil {
		t.Error("ymd was taken for an order")
	}
}

func TestAMessageNeverShowsAWholeHash(t *testing.T) {
	t.Parallel()
	hash := strings.Repeat("ab", 30)
	if _, err := table.Int(hash); err == nil || strings.Contains(err.Error(), hash[:40]) {
		t.Errorf("got %v", err)
	}
}
