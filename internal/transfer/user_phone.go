package transfer

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

const maxPhone = 64

// whatsAppPattern is all that the v1 contract asks of a number.
var whatsAppPattern = regexp.MustCompile(`^\+\d{8,15}$`)

// countries gives ISO codes by the values of phone_code, in lower case. Under
// the empty key is the country of numbers that have no code.
type countries map[string]string

func readCountries(flags []string) (countries, error) {
	all := countries{}
	for _, flag := range flags {
		theirs, ours, paired := strings.Cut(flag, "=")
		if !paired {
			theirs, ours = "", flag
		}
		region, ok := phone.RegionOf(strings.TrimSpace(ours))
		if !ok {
			return nil, fmt.Errorf("--country: %q is no country; give an ISO code such as SY, or a dial code", ours)
		}
		all[strings.ToLower(strings.TrimSpace(theirs))] = region
	}
	return all, nil
}

func (u *users) readPhones(r *row, a *account) {
	a.contact = r.limited(fieldContact, r.cells[fieldContact], maxPhone)
	if u.ours {
		a.Phone = u.loosePhone(r, fieldPhone, r.digits(fieldPhone))
		return
	}
	a.contact = phone.Loose(r.digits(fieldContact))
	profile, _ := user.ProfileOf(a.Role)

	var source field
	for _, f := range []field{fieldPhone, fieldWhatsApp, fieldPhoneNumber} {
		typed := r.digits(f)
		if typed == "" {
			continue
		}
		if f == fieldPhoneNumber && profile != "" && a.contact == "" { // the marketplace's is no identifier
			a.contact = r.limited(f, phone.Loose(typed), maxPhone)
			continue
		}

		var stored string
		switch typed = u.withPlus(r, typed); f {
		case fieldPhone:
			stored = u.mobilePhone(r, typed)
		case fieldWhatsApp:
			stored = whatsAppPhone(r, typed)
		default:
			stored = u.loosePhone(r, f, typed)
		}
		if a.Phone == "" {
			a.Phone, source = stored, f
		} else if stored != "" && stored != a.Phone {
			r.refuse(f, "an account has one phone, and %s holds another; ignore one of them with --map COLUMN=-", r.headings[source])
		}
	}
}

func (r *row) digits(f field) string {
	if r.cells[f] == "" {
		return ""
	}
	digits, err := table.Digits(r.cells[f])
	r.ok(f, err)
	return digits
}

// withPlus gives back the plus that a table leaves out: Supabase always, and others after a spreadsheet.
func (u *users) withPlus(r *row, typed string) string {
	if u.origin == fromSupabase && typed[0] >= '1' && typed[0] <= '9' && !strings.Contains(typed, "+") {
		return "+" + typed
	}
	if (u.dialCodes || u.origin == fromFirebase) && r.word(fieldPhoneCode) == "" {
		return cmp.Or(asInternational(typed), typed)
	}
	return typed
}

// asInternational gives the mobile that a number would be with a plus before it, if any.
func asInternational(typed string) string {
	const shortest = 10 // nine digits are a Syrian mobile without its zero
	clean := phone.Clean(typed)
	if len(clean) < shortest || clean[0] == '+' || clean[0] == '0' {
		return ""
	}
	if number, err := phone.Parse("+"+clean, ""); err == nil && number.Mobile {
		return number.E164
	}
	return ""
}

// region is the country of a row's number: empty for Syria, or if the number names its own.
func (u *users) region(r *row, typed string) (region string, ok bool) {
	code, err := table.Digits(r.cells[fieldPhoneCode])
	if err != nil { // a country's id may look like a rounded number
		code = r.word(fieldPhoneCode)
	}
	if region, ok := u.countries[strings.ToLower(code)]; ok || code == "" {
		return region, true
	}
	if clean := phone.Clean(typed); strings.HasPrefix(clean, "+") || strings.HasPrefix(clean, "00") {
		return "", true
	}
	if region, ok = phone.RegionOf(code); !ok {
		r.refuse(fieldPhoneCode, "%s is no dial code or ISO code; if it is the old system's id of a country, say which with --country %s",
			quote(code), quote(code+"=SY"))
	}
	return region, ok
}

// mobilePhone reads a number as the mobile and syrian APIs do.
func (u *users) mobilePhone(r *row, typed string) string {
	region, ok := u.region(r, typed)
	if !ok {
		return ""
	}
	number, err := phone.Parse(typed, region)
	code := r.word(fieldPhoneCode)
	var abroad string
	if !number.Mobile && code == "" {
		abroad = asInternational(typed)
	}
	switch {
	case err == nil && (abroad == "" || region != "" || u.tenDigits):
		return number.E164
	case err == nil:
		r.refuse(fieldPhone, "%s may be %s, or the ten digits of the syrian API; give --dial-codes for the first, or --country SY for the second",
			quote(typed), abroad)
	case abroad != "":
		r.refuse(fieldPhone, "%s: the %v; if it is %s without its plus, give --dial-codes", quote(typed), err, abroad)
	case region != "" && region != "SY" && code != "":
		r.refuse(fieldPhone, "%s: the %v for %s; if %s is the old system's id of a country, say which with --country %s",
			quote(typed), err, region, quote(code), quote(code+"=SY"))
	default:
		r.refuse(fieldPhone, "%s: the %v", quote(typed), err)
	}
	return ""
}

// loosePhone keeps what is no real number too, as the basic API does.
func (u *users) loosePhone(r *row, f field, typed string) string {
	if u.ours {
		return r.limited(f, phone.Loose(typed), maxPhone)
	}
	region, ok := u.region(r, typed)
	if !ok {
		return ""
	}
	if region != "" {
		if number, err := phone.Parse(typed, region); err == nil {
			return number.E164
		}
	}
	stored := phone.Loose(typed)
	if strings.Contains(stored, "@") {
		r.refuse(f, "%s is not a phone number", quote(typed))
		return ""
	}
	return r.limited(f, stored, maxPhone)
}

func whatsAppPhone(r *row, typed string) string {
	stored := phone.Loose(typed)
	if !strings.HasPrefix(stored, "+") {
		// The contract stores every number with a plus, which spreadsheets drop.
		stored = phone.Loose("+" + strings.TrimPrefix(stored, "00"))
	}
	if !whatsAppPattern.MatchString(stored) || strings.HasPrefix(stored, "+0") && !strings.HasPrefix(typed, "+") {
		r.refuse(fieldWhatsApp, "%s is not a phone number with its country's code, such as +963944567890", quote(typed))
		return ""
	}
	return stored
}
