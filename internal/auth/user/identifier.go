package user

import (
	"slices"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// Field is a column by which an account can be found.
type Field string

// The identifying fields.
const (
	FieldPhone    Field = "phone"
	FieldEmail    Field = "email"
	FieldUsername Field = "username"
)

// Identifier is a phone, an email or a username, in its stored spelling.
type Identifier struct {
	Field Field
	Value string
}

// Phone identifies by a stored phone number.
func Phone(stored string) Identifier { return Identifier{FieldPhone, stored} }

// Email identifies by an address, in any spelling.
func Email(typed string) Identifier { return Identifier{FieldEmail, email.Visible(typed)} }

// Username identifies by a username.
func Username(typed string) Identifier { return Identifier{FieldUsername, typed} }

// Phones lists every stored number that a typed one may mean. Without a region,
// the last is a foreign number whose plus was left out.
func Phones(typed, region string) []Identifier {
	var all []Identifier
	for _, stored := range phone.Spellings(typed, region) {
		all = append(all, Phone(stored))
	}
	if stored, ok := phone.MissingPlus(typed); ok && region == "" && !slices.Contains(all, Phone(stored)) {
		all = append(all, Phone(stored))
	}
	return all
}

// Emails lists the addresses that a typed one may mean: a form can turn a + into a space.
func Emails(typed string) []Identifier {
	return slices.Compact([]Identifier{Email(typed), Email(strings.ReplaceAll(strings.TrimSpace(typed), " ", "+"))})
}

// Clean gives the spelling in which a new account would store it.
func (id Identifier) Clean() Identifier {
	if id.Field == FieldEmail {
		id.Value = email.Clean(id.Value)
	}
	return id
}

// EmailOrPhones reads what was typed as an address if it has an @, else as a phone.
func EmailOrPhones(typed string) []Identifier {
	if strings.Contains(typed, "@") {
		return Emails(typed)
	}
	return Phones(typed, "")
}

// EmailKeyOf is what to store in FieldEmailKey beside an address.
func EmailKeyOf(address string) string {
	if key := email.Key(address); key != address {
		return key
	}
	return ""
}

// Identifiers lists those that the account has.
func (u *User) Identifiers() []Identifier {
	var all []Identifier
	for _, id := range []Identifier{Phone(u.Phone), {FieldEmail, u.Email}, Username(u.Username)} {
		if id.Value != "" {
			all = append(all, id)
		}
	}
	return all
}

// Value is what the account has in a field.
func (u *User) Value(field Field) string {
	switch field {
	case FieldPhone:
		return u.Phone
	case FieldEmail:
		return u.Email
	default:
		return u.Username
	}
}

// Has reports whether an identifier is the account's, as stored or as typed.
func (u *User) Has(id Identifier) bool {
	return id.Value != "" && (u.Value(id.Field) == id.Value || u.Value(id.Field) == id.Clean().Value)
}

// Proven reports whether a code has shown that the account's owner holds the
// phone or the email.
func (u *User) Proven(field Field) bool {
	return field == FieldPhone && u.Phone != "" && !u.PhoneProvenAt.IsZero() && !u.PhoneVouched() ||
		field == FieldEmail && u.Email != "" && !u.EmailProvenAt.IsZero()
}

// PhoneVouched reports whether Telegram alone speaks for the phone. It shows as
// verified, but is not Proven: Telegram keeps a number after its SIM has changed hands.
func (u *User) PhoneVouched() bool {
	return !u.VouchedAt.IsZero() && u.VouchedAt.Equal(u.PhoneProvenAt)
}

// Vouch stores a phone on Telegram's word. Any other time of proof, whoever sets it, ends that.
func (u *User) Vouch(number string, now time.Time) {
	u.Set(Phone(number), now.Truncate(time.Second)) // the dashboard's inputs keep no less
	u.VouchedAt = u.PhoneProvenAt
}

// AnyProven reports whether the phone or the email is proven.
func (u *User) AnyProven() bool { return u.Proven(FieldPhone) || u.Proven(FieldEmail) }

// NotePassedOver keeps PassedOver right after a change. Without it, taking an
// account's last proof away would hand it to whoever holds its unproven email.
func (u *User) NotePassedOver(before *User) {
	for field, kept := range map[Field]bool{
		FieldPhone: u.Phone != "" && u.Phone == before.Phone,
		FieldEmail: u.Email != "" && u.Email == before.Email,
	} {
		switch {
		case kept && !u.AnyProven() && before.AnyProven() && !before.Proven(field):
			u.PassedOver = field
		case u.PassedOver == field && (!kept || u.AnyProven()):
			u.PassedOver = ""
		}
	}
}

// Set stores an identifier, proven at the given time or, if that is zero, unproven.
func (u *User) Set(id Identifier, provenAt time.Time) {
	switch id.Field {
	case FieldPhone:
		u.Phone, u.PhoneProvenAt, u.VouchedAt = id.Value, provenAt, time.Time{}
	case FieldEmail:
		u.Email, u.EmailProvenAt = id.Value, provenAt
	case FieldUsername:
		u.Username = id.Value
	}
}

// Clear removes an identifier.
func (u *User) Clear(field Field) { u.Set(Identifier{Field: field}, time.Time{}) }
