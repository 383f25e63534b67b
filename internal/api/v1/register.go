package v1

import (
	"log/slog"
	"net/http"
	"regexp"
	"strings"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

var whatsAppPattern = regexp.MustCompile(`^\+[0-9]{8,15}$`)

// whatsApp wants the documented pattern after clean-up, and makes the value its stored form.
func whatsApp(in *api.Input) *api.Input {
	stored := phone.Loose(in.String())
	if rest, ok := strings.CutPrefix(stored, "00"); ok {
		stored = "+" + rest
	}
	return in.Check(whatsAppPattern.MatchString(stored), "format", "").Map(func(string) string { return stored })
}

func register(r *api.Request) error {
	// The role decides among whom the rest must be unique, but its error comes last.
	u := user.User{Role: user.Role(r.Validate().Text("role").String())}

	v := r.Validate()
	u.Name = v.Text("name").Required().Max(api.MaxText).String()
	u.Email = v.Text("email").Required().Email().Unique(user.FieldEmail, u.Class()).String()
	u.Username = v.Text("username").Required().Max(api.MaxText).Unique(user.FieldUsername, u.Class()).String()
	u.Phone = whatsApp(v.Text("whatsapp").Required()).Unique(user.FieldPhone, u.Class()).String()
	password := v.Password("password").Required().Confirmed().Min(account.MinPassword).Max(account.MaxPassword).String()
	v.Text("role").In(string(user.RoleUser), string(user.RoleAdmin))
	if err := v.Err(); err != nil {
		return err
	}

	grant, err := r.Accounts.SignUp(r.Context(), account.SignUp{
		Profile: u, Password: password, By: r.Identity, Session: &session.Request{Format: session.FormatPair},
	})
	if err != nil {
		return fault.Rename(err, string(user.FieldPhone), "whatsapp")
	}
	return reply(r, http.StatusCreated, "created", newPairBody(r, grant))
}

func logRegister(r *api.Request, err error) {
	if r.Identity == nil {
		return
	}
	level, v := slog.LevelInfo, r.Validate()
	if err != nil {
		level = slog.LevelWarn
	}
	target := func(name string) slog.Attr {
		if in := v.Text(name).Max(api.MaxText); in.OK() {
			return slog.String("target_"+name, in.String())
		}
		return slog.String("target_"+name, "")
	}
	r.Log(level, "admin.register.attempt", slog.Int64("actor_id", r.Identity.User.Number),
		target("email"), target("username"), slog.String("result", result(err)))
}
