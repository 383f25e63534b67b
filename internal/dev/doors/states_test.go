package doors_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

type body = testkit.Body

const pocketBase = "/api/collections/users"

// loginDoor is one way to sign in by password.
type loginDoor struct {
	name, path string
	emailKey   string
	phoneKey   string // empty if it takes no phone
	tokenAt    string
	ok, wrong  int
}

func loginDoors() []loginDoor {
	return []loginDoor{
		{"mobile", "/api/auth/login", "email", "phone", "data.token", 200, 401},
		{"syrian", "/api/login", "credential", "credential", "data.token", 200, 401},
		{"basic", "/api/login", "email", "phone_number", "token", 201, 401},
		{"marketplace", "/api/auth/login/", "email", "", "token", 200, 401},
		{"v1", "/api/v1/auth/login", "username", "username", "data.access_token", 200, 401},
		{"pocketbase", pocketBase + "/auth-with-password", "identity", "identity", "token", 200, 400},
	}
}

func (d loginDoor) try(c *testkit.Client, key, identifier, password string, headers ...testkit.Header) *testkit.Reply {
	return c.Post(d.path, body{key: identifier, "password": password}, append(headers, testkit.AsClient)...)
}

// state is how an account stands, and what the doors must then say.
type state struct {
	name   string
	fields body

	refusal   string // the gate's error code, or empty if it is open
	byCode    bool   // whether a code to its phone opens it
	anonymous bool   // whether it counts as no account at all
}

// gated wants the door's success, or the gate's refusal.
func (s state) gated(reply *testkit.Reply, ok int) {
	switch {
	case s.anonymous:
		reply.Expect(http.StatusUnauthorized)
	case s.refusal != "":
		reply.Refused(http.StatusForbidden, s.refusal)
	default:
		reply.Expect(ok)
	}
}

// visitor has an account that was active, with proven identifiers, when it signed in.
type visitor struct {
	*testkit.Client
	id, email, phone string
	enter            func() // puts the account into its state
}

func TestEveryDoorAgainstEveryState(t *testing.T) {
	t.Parallel()
	issuer := testkit.NewIssuer(t)
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"), testkit.Env(issuer.Settings()...))
	states := []state{
		{name: "active", fields: body{}, byCode: true},
		{name: "ban lapsed", fields: body{"is_banned": true, "banned_until": k.Now().Add(-time.Second)}, byCode: true},
		{name: "pending", fields: body{"status": "pending"}, refusal: "account_pending", byCode: true},
		{name: "disabled", fields: body{"status": "disabled"}, refusal: "account_disabled"},
		{name: "banned", fields: body{"is_banned": true}, refusal: "account_banned"},
		{name: "banned for now", fields: body{"is_banned": true, "banned_until": k.Now().Add(time.Second)}, refusal: "account_banned"},
		{name: "pending and banned", fields: body{"status": "pending", "is_banned": true}, refusal: "account_banned"},
		{name: "deleted", fields: body{"deleted_at": k.Now()}, anonymous: true},
	}

	accounts := 0
	door := func(name string, check func(t *testing.T, s state, v visitor)) {
		for _, s := range states {
			accounts++
			email, phone := fmt.Sprintf("u%d@example.org", accounts), fmt.Sprintf("+963944%06d", accounts)
			a := k.Create(user.User{Email: email, EmailProvenAt: k.Now(), Phone: phone, PhoneProvenAt: k.Now()})
			t.Run(name+"/"+s.name, func(t *testing.T) {
				check(t, s, visitor{k.For(t), a.ID, email, phone, func() { k.Edit(a.ID, s.fields) }})
				if !s.byCode {
					doors.Equal(t, "the account is still shut", k.User(a.ID).Barred(k.Now()), true)
				}
			})
		}
	}

	for _, d := range loginDoors() {
		door(d.name+" login and token", func(t *testing.T, s state, v visitor) {
			auth := testkit.Bearer(d.try(v.Client, d.emailKey, v.email, testkit.Password).Expect(d.ok).Text(d.tokenAt))
			v.Get("/api/profile", auth).Expect(http.StatusOK)
			v.enter()

			s.gated(v.Get("/api/profile", auth), http.StatusOK)
			s.gated(v.Get("/api/v1/auth/status", auth), http.StatusOK)
			s.gated(v.Get("/api/auth/check", auth), http.StatusOK)
			open := s.refusal == "" && !s.anonymous
			doors.Equal(t, "PocketBase shows the record", v.Get(pocketBase+"/records/"+v.id, auth).Status == http.StatusOK, open)

			d.try(v.Client, d.emailKey, v.email, "wrong password").Refused(d.wrong, "invalid_credentials")
			if reply := d.try(v.Client, d.emailKey, v.email, testkit.Password); s.anonymous {
				reply.Refused(d.wrong, "invalid_credentials")
			} else {
				s.gated(reply, d.ok)
			}
		})
	}

	mobile, v1, stock := loginDoors()[0], loginDoors()[4], loginDoors()[5]
	for path, d := range map[string]loginDoor{"/api/token/refresh": mobile, "/api/v1/auth/refresh": v1, pocketBase + "/auth-refresh": stock} {
		door(d.name+" refresh", func(_ *testing.T, s state, v visitor) {
			in := d.try(v.Client, d.phoneKey, v.phone, testkit.Password).Expect(d.ok)
			v.enter()
			reply := v.Post(path, body{"refreshToken": in.Value("data.refresh_token")}, testkit.Bearer(in.Text(d.tokenAt)))
			if d == stock && s.refusal != "" { // to PocketBase, a refused token is no token
				reply.Expect(http.StatusUnauthorized)
				return
			}
			s.gated(reply, http.StatusOK)
		})
	}

	// A code is asked for before the change, and again after it.
	byCode := func(name, send, spend string, opened func(t *testing.T, s state, v visitor, reply *testkit.Reply)) {
		door(name, func(t *testing.T, s state, v visitor) {
			v.Post(send, body{"phone": v.phone}, testkit.AsClient).Expect(http.StatusOK)
			code := k.Code(v.phone)
			v.enter()
			sessions := k.Count("sessions WHERE user = ?", v.id)
			reply := v.Post(spend, body{"phone": v.phone, "code": code, "password": "a new password"}, testkit.AsClient)
			if s.byCode {
				opened(t, s, v, reply.Expect(http.StatusOK))
				return
			}
			doors.Equal(t, reply.Body+" is a refusal", reply.Status == http.StatusForbidden || reply.Status == http.StatusUnprocessableEntity, true)

			sent := k.Count("outbox")
			v.Post(send, body{"phone": v.phone}, testkit.AsClient).Expect(http.StatusOK)
			if s.anonymous && name == "code sign-in" { // the number is free, for a new account
				fresh := v.Post(spend, body{"phone": v.phone, "code": k.Code(v.phone)}).Expect(http.StatusOK)
				doors.Equal(t, "it is the deleted account", fresh.Text("data.id") == v.id, false)
			} else {
				doors.Equal(t, "messages", k.Count("outbox"), sent)
			}
			doors.Equal(t, "sessions", k.Count("sessions WHERE user = ?", v.id), sessions)
		})
	}
	byCode("reset", "/api/password/forget", "/api/password/reset", func(_ *testing.T, _ state, v visitor, _ *testkit.Reply) {
		v1.try(v.Client, v1.phoneKey, v.phone, "a new password").Expect(http.StatusOK)
	})
	byCode("code sign-in", "/api/auth/code/send", "/api/auth/code/verify", func(t *testing.T, _ state, v visitor, reply *testkit.Reply) {
		doors.Equal(t, "the account", v.Get("/api/profile", testkit.Bearer(reply.Text("data.token"))).Text("data.id"), v.id)
	})

	// An ID token reaches an account by a link that it had, or by its email, which is a proof as a code is.
	for _, linked := range []bool{true, false} {
		door(fmt.Sprint("ID token, linked ", linked), func(t *testing.T, s state, v visitor) {
			signIn := func() *testkit.Reply {
				return v.Post("/api/auth/id-token", issuer.Body("apple", k.Now(), testkit.Vouched(v.id, v.email)))
			}
			if linked {
				signIn().Expect(http.StatusOK)
			}
			v.enter()
			if reply := signIn(); s.refusal != "" && (linked || !s.byCode) {
				s.gated(reply, http.StatusOK)
			} else {
				doors.Equal(t, "it is the account", reply.Text("data.id") == v.id, !s.anonymous)
			}
		})
	}

	// Signing up again must not shake off a ban.
	for name, signUp := range map[string]func(v visitor) *testkit.Reply{
		"mobile": func(v visitor) *testkit.Reply {
			return v.Post("/api/auth/register", body{"phone": v.phone, "password": testkit.Password}, testkit.AsClient)
		},
		"syrian":      func(v visitor) *testkit.Reply { return v.Post("/api/register", syrianForm(v.phone)) },
		"basic":       func(v visitor) *testkit.Reply { return v.Post("/api/register", basicForm(v.email)) },
		"marketplace": func(v visitor) *testkit.Reply { return v.Post("/api/auth/signup/", marketplaceForm(v.email)) },
	} {
		door(name+" sign-up", func(t *testing.T, s state, v visitor) {
			v.enter()
			reply := signUp(v)
			doors.Equal(t, reply.Body+" says taken", reply.Header.Get("X-Error-Code") == "already_taken", !s.anonymous)
			doors.Equal(t, reply.Body+" is a success", reply.Status < http.StatusMultipleChoices, s.anonymous)
		})
	}
}
