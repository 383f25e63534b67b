package phone_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

type typedNumber struct{ typed, region, stored string }

// typedNumbers draws a mobile, and one of the ways in which people type it.
func typedNumbers() *rapid.Generator[typedNumber] {
	type plan struct{ region, code, national string }
	plans := []plan{
		{"", "963", `(9[1-9]|50)[0-9]{7}`},
		{"SY", "963", `963[0-9]{6}`},
		{"SA", "966", `50[0-9]{7}`},
		{"TR", "90", `53[0-9]{8}`},
		{"DE", "49", `151[0-9]{8}`},
	}
	return rapid.Custom(func(t *rapid.T) typedNumber {
		p := rapid.SampledFrom(plans).Draw(t, "plan")
		national := rapid.StringMatching(p.national).Draw(t, "national")
		plain := rapid.SampledFrom([]string{
			national, "0" + national, "+" + p.code + national, "00" + p.code + national,
			p.code + national, "+" + p.code + "0" + national, p.code + national + "+",
		}).Draw(t, "form")
		return typedNumber{decorate(t, plain), p.region, "+" + p.code + national}
	})
}

func decorate(t *rapid.T, plain string) string {
	marks := rapid.SampledFrom([]string{"", "", "", " ", "-", "–", ".", "/", "(", ")", "\u00a0", "\u200f", "\u202d", "\t"})
	var typed strings.Builder
	for _, r := range plain {
		if r != '+' {
			r += rapid.SampledFrom([]rune{'0', '٠', '۰'}).Draw(t, "zero") - '0'
		}
		typed.WriteString(marks.Draw(t, "mark") + string(r))
	}
	return typed.String() + marks.Draw(t, "mark")
}

// forAll checks a property on the same thousand numbers in every run.
func forAll(t *testing.T, holds func(typedNumber) bool) {
	t.Helper()
	numbers := typedNumbers()
	for seed := range 1000 {
		if n := numbers.Example(seed); !holds(n) {
			t.Fatalf("seed %d: fails for %+q", seed, n)
		}
	}
}

func TestEveryDecoratedSpellingGivesTheSameNumber(t *testing.T) {
	t.Parallel()
	forAll(t, func(n typedNumber) bool {
		got, err := phone.Parse(n.typed, n.region)
		return err == nil && got == phone.Number{E164: n.stored, Mobile: true}
	})
}

func TestParsingAStoredNumberChangesNothingInAnyRegion(t *testing.T) {
	t.Parallel()
	forAll(t, func(n typedNumber) bool {
		got, err := phone.Parse(n.stored, "JO")
		return err == nil && got.E164 == n.stored && phone.Loose(n.stored) == n.stored
	})
}

func TestEverySpellingSharesOneLimiterKey(t *testing.T) {
	t.Parallel()
	forAll(t, func(n typedNumber) bool { return phone.Spellings(n.typed, n.region)[0] == n.stored })
}
