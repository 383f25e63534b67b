package mobile

import (
	"cmp"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// readClass reads the user_type header.
func readClass(r *api.Request) (user.Class, error) {
	if customerDialect(r) {
		return user.Clients, nil
	}
	v := r.Validate()
	class := v.Value("user_type", api.UserType(r.Event.Request)).Required().Lower().In(string(user.Clients), string(user.Admins))
	return user.Class(class.String()), v.Err()
}

// byEmail reports whether the body names its account by email: an admin's
// always does, and a client's when it has an email and no phone.
func byEmail(v *api.Validator, class user.Class) bool {
	return class == user.Admins || v.Has("email") && !v.Has("phone")
}

// withTarget starts a validation with the account that a code is about.
func withTarget(r *api.Request) (*api.Validator, account.Target, error) {
	class, err := readClass(r)
	v := r.Validate()
	if byEmail(v, class) {
		return v, account.Target{ID: readEmail(v, "email"), Class: class}, err
	}
	return v, account.Target{ID: readPhone(v, "phone"), Class: class}, err
}

func readEmail(v *api.Validator, name string) user.Identifier {
	return user.Email(v.Text(name).Required().Email().String())
}

func readPhone(v *api.Validator, name string) user.Identifier {
	number := v.Text(name).Required()
	if region, ok := readRegion(v); ok {
		if region == "" {
			number.Map(phone.RestorePlus)
		}
		number.Phone(region)
	}
	return user.Phone(number.String())
}

// readRegion reads phone_code. Without one, the region is empty, which is Syria.
func readRegion(v *api.Validator) (region string, ok bool) {
	code := v.Text("phone_code")
	region, ok = phone.RegionOf(code.String())
	code.Check(ok, "in", "")
	return region, ok || !v.Has("phone_code")
}

func readCode(v *api.Validator) string { return v.Text("code").Required().Code() }

func readNewPassword(r *api.Request, v *api.Validator) string {
	return v.Password("password").Required().Min(account.MinPassword).Max(r.Config.MobilePasswordMax).String()
}

func readLocale(in *api.Input) string { return in.Locale().String() }

func readDevice(v *api.Validator, token *api.Input) session.Device {
	return session.Device{
		PushToken: token.Max(session.MaxPushToken).String(),
		Type:      v.Text("type").Lower().In(session.DeviceTypes()...).String(),
		Agent:     cmp.Or(v.Text("agent_token").Max(session.MaxAgent).String(), v.Header("agent_token").String()),
	}
}

// ReadSession reads the device of a sign-in.
func ReadSession(v *api.Validator) session.Request {
	return session.Request{Format: session.FormatRenewable, Device: readDevice(v, v.Text("device_token"))}
}
