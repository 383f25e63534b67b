// Package user is the stored account: its fields, how to find and save one,
// and the gate that decides whether it may have a session.
package user

import (
	"fmt"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/password"
)

// Collection is the PocketBase auth collection that holds every account.
const Collection = "users"

// Role is what an account is for. All but admins are clients.
type Role string

// The roles.
const (
	RoleUser     Role = "user"
	RoleCustomer Role = "customer"
	RoleProvider Role = "provider"
	RoleAdmin    Role = "admin"
)

// Status is where an account stands, bans and deletion aside.
type Status string

// The statuses.
const (
	Pending  Status = "pending" // waiting for its code
	Active   Status = "active"
	Disabled Status = "disabled"
)

// DefaultLocale is the language of a new account's SMS and email.
const DefaultLocale = "ar"

// User is a copy of one account's row. A zero time means "never".
type User struct {
	ID       string // a UUID
	Number   int64  // the integer id
	LegacyID string // the id in the system it was imported from, if that fits neither of ours

	Name     string
	Surname  string
	Phone    string
	Email    string // lower case
	EmailKey string // its email.Key, if that differs from it
	Username string

	PhoneProvenAt time.Time
	VouchedAt     time.Time // equal to PhoneProvenAt while that is only Telegram's word
	EmailProvenAt time.Time
	PassedOver    Field // unproven beside a proof that has since gone, and trusted no more than then
	PasswordHash  string
	TwoStep       bool // a factor asks for a second step

	Role        Role
	IsSuper     bool
	Status      Status
	WasActive   bool // before it was set back to pending
	IsBanned    bool
	BannedUntil time.Time
	DeletedAt   time.Time

	Locale      string
	Notify      bool
	Avatar      string // a media id
	AvatarFile  string // that image's file name; read-only
	DateOfBirth string // YYYY-MM-DD
	Gender      string

	Created time.Time
	Updated time.Time
}

// Gate is the one test of whether an account may open or use a session.
func (u *User) Gate(now time.Time) error {
	switch {
	case u.IsDeleted():
		return fault.Unauthenticated
	case u.Banned(now):
		return fault.AccountBanned
	case u.Status == Pending:
		return fault.AccountPending
	case u.Status != Active:
		return fault.AccountDisabled
	}
	return nil
}

// Barred reports whether the gate stays shut whatever code the owner proves.
func (u *User) Barred(now time.Time) bool {
	return u.IsDeleted() || u.Banned(now) || u.Status != Active && u.Status != Pending
}

// Banned reports whether a ban is in force. A timed one lapses by itself.
func (u *User) Banned(now time.Time) bool {
	return u.IsBanned && (u.BannedUntil.IsZero() || now.Before(u.BannedUntil))
}

// IsDeleted reports whether the account is soft-deleted.
func (u *User) IsDeleted() bool { return !u.DeletedAt.IsZero() }

// IsAdmin tells admins from clients.
func (u *User) IsAdmin() bool { return u.Role == RoleAdmin }

// HasPassword is false for an account that only a code or a provider opens.
func (u *User) HasPassword() bool { return u.PasswordHash != "" && u.PasswordHash != password.None }

// FullName joins the name and, where an API collects one, the surname.
func (u *User) FullName() string {
	if u.Surname == "" {
		return u.Name
	}
	return strings.TrimSpace(u.Name + " " + u.Surname)
}

// ProfileName is the full name, cut to the 255 characters that a role's profile holds.
func (u *User) ProfileName() string { return fmt.Sprintf("%.255s", u.FullName()) }

// ProfileOf names the collection that holds a role's profiles, if it has one,
// and the field for the name there.
func ProfileOf(role Role) (collection, nameField string) {
	switch role {
	case RoleCustomer:
		return "customers", "full_name"
	case RoleProvider:
		return "providers", "business_name"
	default:
		return "", ""
	}
}
