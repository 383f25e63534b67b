package overview

import (
	"slices"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// account is what support needs to know of one. It has no field that could hold a secret.
type account struct {
	ID          string    `json:"id"`
	Number      int64     `json:"number"`
	Name        string    `json:"name"`
	Phone       string    `json:"phone"`
	PhoneProven bool      `json:"phone_proven"`
	Email       string    `json:"email"`
	EmailProven bool      `json:"email_proven"`
	Username    string    `json:"username"`
	Role        string    `json:"role"`
	State       string    `json:"state"`
	Locale      string    `json:"locale"`
	Created     time.Time `json:"created"`
	Factors     factors   `json:"factors"`
	Devices     []device  `json:"devices"`
}

type factors struct {
	Password      bool     `json:"password"`
	TwoStep       bool     `json:"two_step"`
	TOTP          bool     `json:"totp"`
	RecoveryCodes int      `json:"recovery_codes"`
	Passkeys      []string `json:"passkeys"`  // their names
	Providers     []string `json:"providers"` // such as google
}

// device is a live session.
type device struct {
	Type     string    `json:"type"`
	Agent    string    `json:"agent"`
	IP       string    `json:"ip"`
	Method   string    `json:"method"`
	Push     bool      `json:"push"`
	Created  time.Time `json:"created"`
	LastUsed time.Time `json:"last_used"`
}

// stateOf is the one word for where an account stands.
func stateOf(u *user.User, now time.Time) string {
	switch {
	case u.IsDeleted():
		return "deleted"
	case u.Banned(now):
		return "banned"
	case u.Barred(now):
		return string(user.Disabled)
	}
	return string(u.Status)
}

func (o *overview) account(u *user.User, w words) (a account, err error) {
	a = account{
		ID: u.ID, Number: u.Number, Name: u.FullName(), Username: u.Username, Role: w.name("value", string(u.Role)),
		Phone: u.Phone, PhoneProven: u.Proven(user.FieldPhone), Email: u.Email, EmailProven: u.Proven(user.FieldEmail),
		State: stateOf(u, o.codes.Now()), Locale: u.Locale, Created: u.Created,
	}
	if a.Factors, err = o.factors(u); err != nil {
		return a, err
	}
	a.Devices, err = o.devices(u, w)
	return a, err
}

func (o *overview) factors(u *user.User) (factors, error) {
	has, err := factor.Of(o.codes.App, u.ID)
	if err != nil {
		return factors{}, err
	}
	f := factors{Password: u.HasPassword(), TwoStep: u.TwoStep, TOTP: has.TOTP, RecoveryCodes: has.RecoveryCodesLeft}
	for _, p := range has.Passkeys {
		f.Passkeys = append(f.Passkeys, p.Name)
	}
	users, err := o.codes.App.FindCachedCollectionByNameOrId(user.Collection)
	if err != nil {
		return f, err
	}
	f.Providers, err = store.All(o.codes.App, store.Column[string],
		"SELECT provider FROM _externalAuths WHERE collectionRef = ? AND recordRef = ? ORDER BY provider", users.Id, u.ID)
	return f, err
}

func (o *overview) devices(u *user.User, w words) (all []device, err error) {
	pushed, err := store.All(o.codes.App, store.Column[string],
		"SELECT sessions.id FROM sessions CROSS JOIN devices ON devices.id = sessions.device WHERE sessions.user = ? AND devices.status", u.ID)
	if err != nil {
		return nil, err
	}
	sessions, err := o.sessions.List(u.ID)
	for _, s := range sessions {
		all = append(all, device{
			Type: s.DeviceType, Agent: s.Agent, IP: s.IP, Method: w.name("method", string(s.Method)),
			Push: slices.Contains(pushed, s.ID), Created: s.Created, LastUsed: s.LastUsed,
		})
	}
	return all, err
}
