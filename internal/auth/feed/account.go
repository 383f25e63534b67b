package feed

import (
	"reflect"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

// ids is all that is told of an account once it is purged.
type ids struct {
	ID       string   `json:"id"`
	Number   int64    `json:"number"`
	LegacyID optional `json:"legacy_id"`
}

// account is data.user, under the names of the users collection. It lists what
// may leave, so that a field added to users, by us or a developer, stays in.
type account struct {
	ids
	Name            optional    `json:"name"`
	Surname         optional    `json:"surname"`
	Phone           optional    `json:"phone"`
	PhoneVerifiedAt optional    `json:"phone_verified_at"`
	Email           optional    `json:"email"`
	EmailVerifiedAt optional    `json:"email_verified_at"`
	Username        optional    `json:"username"`
	Role            user.Role   `json:"role"`
	IsSuper         bool        `json:"is_super"`
	Status          user.Status `json:"status"`
	IsBanned        bool        `json:"is_banned"`
	BannedUntil     optional    `json:"banned_until"`
	DeletedAt       optional    `json:"deleted_at"`
	TwoStep         bool        `json:"two_step"`
	Locale          string      `json:"locale"`
	IsNotify        bool        `json:"is_notify"`
	Avatar          optional    `json:"avatar"`
	DateOfBirth     optional    `json:"date_of_birth"`
	Gender          optional    `json:"gender"`
	Created         optional    `json:"created"`
	Updated         optional    `json:"updated"`
}

func idsOf(u *user.User) ids { return ids{u.ID, u.Number, optional(u.LegacyID)} }

func accountOf(u *user.User, now time.Time) account {
	a := account{
		ids: idsOf(u), Name: optional(u.Name), Surname: optional(u.Surname), Username: optional(u.Username),
		Phone: optional(u.Phone), PhoneVerifiedAt: moment(u.PhoneProvenAt),
		Email: optional(u.Email), EmailVerifiedAt: moment(u.EmailProvenAt),
		Role: u.Role, IsSuper: u.IsSuper, Status: u.Status, IsBanned: u.Banned(now), DeletedAt: moment(u.DeletedAt), TwoStep: u.TwoStep,
		Locale: u.Locale, IsNotify: u.Notify, Avatar: optional(u.Avatar), DateOfBirth: optional(u.DateOfBirth), Gender: optional(u.Gender),
		Created: moment(u.Created), Updated: moment(u.Updated),
	}
	if a.IsBanned {
		a.BannedUntil = moment(u.BannedUntil)
	}
	return a
}

// differences names the fields in which two accounts differ.
func differences(a, b account) (names []string) {
	from, to := reflect.ValueOf(a), reflect.ValueOf(b)
	for _, field := range reflect.VisibleFields(from.Type()) {
		if !field.Anonymous && !from.FieldByIndex(field.Index).Equal(to.FieldByIndex(field.Index)) {
			names = append(names, field.Tag.Get("json"))
		}
	}
	return names
}
