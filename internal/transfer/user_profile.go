package transfer

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

const (
	maxText = 255
	nowhere = `{"lon":0,"lat":0}`
)

var isoDayPattern = regexp.MustCompile(`^\d{4}-\d\d-\d\d[T ]`)

// readProfile reads what describes a person and decides nothing.
func (u *users) readProfile(r *row, a *account) {
	readMetadata(r)
	text := func(f field) string {
		if harm := table.Garbled(r.cells[f]); harm != "" {
			r.findings = append(r.findings, finding{warned, cmp.Or(r.headings[f], r.headings[fieldMetadata]), harm})
		}
		if u.ours {
			return r.limited(f, r.cells[f], maxText)
		}
		return r.limited(f, strings.TrimSpace(r.cells[f]), maxText)
	}
	name, full, first := text(fieldName), text(fieldFullName), text(fieldFirstName)
	a.Name = cmp.Or(full, name, first)
	if whole := full != "" || name != "" && first != ""; !whole {
		a.Surname = text(fieldSurname)
	}

	if profile, _ := user.ProfileOf(a.Role); profile != "" {
		if a.profileName = text(fieldProfileName); a.profileName == "" && !u.ours {
			a.profileName = a.ProfileName()
		}
	}
	a.Notify, a.emailShown = r.flag(fieldNotify), r.flag(fieldEmailShown)
	a.Locale, a.Gender, a.DateOfBirth = readLocale(r), readGender(r), u.readBirth(r)

	a.location = u.readLocation(r)
}

func (u *users) readLocation(r *row) string {
	lat, hasLat := r.degrees(fieldLat, 90)
	lon, hasLon := r.degrees(fieldLng, 180)
	switch {
	case lat == 0 && lon == 0:
		return nowhere
	case u.ours: // an export leaves a zero out
	case !hasLon:
		r.refuse(fieldLat, "there is a latitude but no longitude; give both or neither")
	case !hasLat:
		r.refuse(fieldLng, "there is a longitude but no latitude; give both or neither")
	}
	return types.GeoPoint{Lat: lat, Lon: lon}.String()
}

func readLocale(r *row) string {
	given := r.word(fieldLocale)
	language, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(given), "_", "-"), "-")
	if language != "" && language != "ar" && language != "en" {
		r.refuse(fieldLocale, "%s is neither ar nor en", quote(given))
	}
	return cmp.Or(language, user.DefaultLocale)
}

func readGender(r *row) string {
	switch given := r.word(fieldGender); strings.ToLower(given) {
	case "":
	case "male", "m", "ذكر":
		return "male"
	case "female", "f", "أنثى", "انثى":
		return "female"
	default:
		r.refuse(fieldGender, "%s is neither male nor female", quote(given))
	}
	return ""
}

func (u *users) readBirth(r *row) string {
	if text := r.word(fieldBirth); isoDayPattern.MatchString(text) {
		r.cells[fieldBirth] = text[:len(time.DateOnly)] // a zone must not move a birthday
	}
	day := r.time(fieldBirth)
	if day.IsZero() {
		return ""
	}
	if day.After(u.now) && !u.ours {
		r.refuse(fieldBirth, "%s is in the future; write the year with four digits", day.Format(time.DateOnly))
	}
	return day.Format(time.DateOnly)
}

func (r *row) degrees(f field, limit float64) (angle float64, given bool) {
	if r.cells[f] == "" {
		return 0, false
	}
	if digits, err := table.Digits(r.cells[f]); err == nil && digits == "" {
		return 0, false
	}
	// No angle has thousands, so a comma is a decimal one.
	text := strings.NewReplacer(",", ".", "٫", ".", "−", "-").Replace(phone.FoldDigits(r.word(f)))
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(n) || math.Abs(n) > limit {
		r.refuse(f, "%s is not a number from -%g to %[2]g", quote(r.word(f)), limit)
		return 0, true
	}
	return n, true
}
