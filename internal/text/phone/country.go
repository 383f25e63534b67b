package phone

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/google/uuid"
	"github.com/nyaruka/phonenumbers"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
)

// Country is a country or territory with a dial code.
type Country struct {
	ID       string // a UUIDv5 of ISO, the same on every install
	ISO      string
	DialCode string // without a plus
	NameEN   string
	NameAR   string
}

// Countries lists every country: Syria, then the others by ISO code.
func Countries() []Country {
	return slices.Clone(countries())
}

// RegionOf gives the ISO code of the country that code names by its ID, its
// dial code or its ISO code. A shared dial code names its main country.
func RegionOf(code string) (string, bool) {
	code = Clean(code)

	if id, err := uuid.Parse(code); err == nil {
		region, ok := regionsByID()[id]
		return region, ok
	}

	region := strings.ToUpper(code)
	if digits := strings.TrimPrefix(withPlus(code), "+"); allDigits(digits) {
		if n, err := strconv.Atoi(digits); err == nil {
			region = phonenumbers.GetRegionCodeForCountryCode(n)
		}
	}
	if !isCountry(region) {
		return "", false
	}
	return region, true
}

func isCountry(region string) bool {
	return phonenumbers.GetSupportedRegions()[region]
}

// countryID must never change: apps keep these ids.
func countryID(iso string) uuid.UUID {
	return uuid.NewSHA1(uuid.NameSpaceOID, []byte(iso))
}

var regionsByID = sync.OnceValue(func() map[uuid.UUID]string {
	regions := map[uuid.UUID]string{}
	for iso := range phonenumbers.GetSupportedRegions() {
		regions[countryID(iso)] = iso
	}
	return regions
})

var countries = sync.OnceValue(func() []Country {
	all := []Country{newCountry(syria)}
	for _, iso := range slices.Sorted(maps.Keys(phonenumbers.GetSupportedRegions())) {
		if iso != syria {
			all = append(all, newCountry(iso))
		}
	}
	return all
})

func newCountry(iso string) Country {
	c := Country{
		ID:       countryID(iso).String(),
		ISO:      iso,
		DialCode: strconv.Itoa(phonenumbers.GetCountryCodeForRegion(iso)),
		NameEN:   iso,
		NameAR:   iso,
	}
	if region, err := language.ParseRegion(iso); err == nil {
		c.NameEN = display.English.Regions().Name(region)
		c.NameAR = display.Arabic.Regions().Name(region)
	}
	return c
}
