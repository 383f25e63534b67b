package mobile

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

// readChange reads auth_type and auth. Without a phone_code, a number is of the given region.
func readChange(v *api.Validator, region string) user.Identifier {
	switch kind := v.Text("auth_type").Required().Lower().In("email", "phone"); {
	case kind.String() == "email":
		return readEmail(v, "auth")
	case kind.String() != "phone":
		v.Text("auth").Required()
		return user.Identifier{}
	case v.Has("phone_code"):
		return readPhone(v, "auth")
	}
	return user.Phone(v.Text("auth").Required().Phone(region).String())
}

func startChange(r *api.Request) error {
	v := r.Validate()
	to := readChange(v, "")
	if err := v.Err(); err != nil {
		return err
	}
	err := r.Accounts.StartChange(r.Context(), r.Identity, to)
	return done(r, "code_sent", fault.Rename(err, string(to.Field), "auth"))
}

func finishChange(r *api.Request) error {
	region, err := r.Accounts.ChangeRegion(r.Identity)
	if err != nil {
		return err
	}
	v := r.Validate()
	to, code := readChange(v, region), readCode(v)
	if err := v.Err(); err != nil {
		return err
	}
	u, err := r.Accounts.FinishChange(r.Context(), r.Identity, to, code)
	return replyUser(r, "profile_updated")(u, fault.Rename(err, string(to.Field), "auth"))
}
