package phone_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

// syriaID is kept by apps in the field, so it must never change.
const syriaID = "65de16f3-f03a-5b5c-9626-f2e7076d4e31"

func TestSyriaComesFirstWithItsFixedID(t *testing.T) {
	t.Parallel()
	want := phone.Country{ID: syriaID, ISO: "SY", DialCode: "963", NameEN: "Syria", NameAR: "سوريا"}
	if got := phone.Countries()[0]; got != want {
		t.Errorf("got %+v", got)
	}
}

func TestEveryCountryHasBothNamesAndAnIDThatFindsIt(t *testing.T) {
	t.Parallel()
	all := phone.Countries()
	if len(all) < 240 {
		t.Errorf("only %d countries", len(all))
	}
	for _, c := range all {
		arabic := strings.ContainsFunc(c.NameAR, func(r rune) bool { return unicode.Is(unicode.Arabic, r) })
		if region, _ := phone.RegionOf(c.ID); region != c.ISO || !arabic || len(c.NameEN) <= len(c.ISO) {
			t.Errorf("%+v, whose id names %q", c, region)
		}
	}
}

func TestACountryIsNamedByIDDialCodeOrISOCode(t *testing.T) {
	t.Parallel()
	for code, want := range map[string]string{
		syriaID: "SY", strings.ToUpper(syriaID): "SY", "963": "SY", "+963": "SY", "00963": "SY", "٩٦٣": "SY",
		"sy": "SY", "1": "US", "+44": "GB",
		"": "", "+": "", "999": "", "800": "", "ZZ": "", "00000000-0000-0000-0000-000000000000": "",
	} {
		if got, ok := phone.RegionOf(code); got != want || ok != (want != "") {
			t.Errorf("RegionOf(%q) = %q, %v; want %q", code, got, ok, want)
		}
	}
}
