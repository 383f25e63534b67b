package mobile

import (
	"cmp"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

func register(r *api.Request) error {
	class, err := readClass(r)
	if err != nil {
		return err
	}
	v := r.Validate()
	req := account.Registration{Target: account.Target{Class: class}, By: r.Identity}
	if class == user.Admins {
		req.ID = readEmail(v, "email")
	} else {
		req.ID = readPhone(v, "phone")
	}
	req.Password, req.Name, req.Locale = readNewPassword(r, v), readName(r, v), readLocale(v.Text("locale"))
	req.Gender = readGender(r, v)
	if err := v.Err(); err != nil {
		return err
	}
	return done(r, "registered", r.Accounts.Register(r.Context(), req))
}

func verify(r *api.Request) error {
	v, target, err := withTarget(r)
	code, open := readCode(v), ReadSession(v)
	if err := cmp.Or(err, v.Err()); err != nil {
		return err
	}
	return replyGrant(r, "activated")(r.Accounts.Activate(r.Context(), target, code, open))
}

func resend(r *api.Request) error {
	v, target, err := withTarget(r)
	if err := cmp.Or(err, v.Err()); err != nil {
		return err
	}
	return done(r, "code_sent", r.Accounts.Resend(r.Context(), target))
}

func login(r *api.Request) error {
	class, err := readClass(r)
	if err != nil {
		return err
	}
	v := r.Validate()
	req := account.Login{Classes: []user.Class{class}, RemindPending: true}
	if byEmail(v, class) {
		req.Identifiers = []user.Identifier{readEmail(v, "email")}
	} else { // not held to the rules of a new number, since other APIs store looser ones
		typed := v.Text("phone").Required().Max(api.MaxText).String()
		region, _ := readRegion(v)
		req.Identifiers = user.Phones(typed, region)
	}
	req.Password, req.Session = v.Password("password").Required().String(), ReadSession(v)
	if err := v.Err(); err != nil {
		return err
	}
	return replyGrant(r, "logged_in")(r.Accounts.Login(r.Context(), req))
}

func refresh(r *api.Request) error {
	v := r.Validate()
	device := session.DeviceChange{Device: readDevice(v, v.Text("device_token")), OldPushToken: v.Text("old_device_token").String()}
	if v.Err() != nil { // a device that cannot be stored must not sign the app out
		device = session.DeviceChange{}
	}
	grant, err := r.Sessions.Renew(r.Context(), r.Bearer(), device)
	if err != nil {
		return err
	}
	return Reply(r, "refreshed", struct {
		Token     string `json:"token"`
		TokenType string `json:"token_type"`
		ExpiresIn int    `json:"expires_in"`
	}{grant.Token, "bearer", int(grant.ExpiresIn.Seconds())})
}
