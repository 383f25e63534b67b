package doors_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

// person is an account with a proven phone and email.
type person struct {
	testkit.Account
	email, phone string
}

func newPerson(k *testkit.Kit, role user.Role) person {
	n := k.Count("users")
	p := person{email: fmt.Sprintf("p%d@example.com", n), phone: fmt.Sprintf("+963944%06d", n)}
	p.Account = k.Create(user.User{Email: p.email, EmailProvenAt: k.Now(), Phone: p.phone, PhoneProvenAt: k.Now(), Role: role, IsSuper: true})
	return p
}

// magicLink is a developer's own way to sign in.
func magicLink(s *server.Server) {
	s.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.POST("/magic/{method}/{id}", func(e *core.RequestEvent) error {
			r, err := e.App.FindRecordById(user.Collection, e.Request.PathValue("id"))
			return errors.Join(err, apis.RecordAuthResponse(e, r, e.Request.PathValue("method"), nil))
		})
		return e.Next()
	})
}

// signInDoor is any way to sign in.
type signInDoor struct {
	name, tokenAt string
	first         func(p person, mfaCode string) *testkit.Reply
}

func signInDoors(k *testkit.Kit) []signInDoor {
	provider := k.OAuth2()
	all := []signInDoor{
		{"code", "data.token", func(p person, mfaCode string) *testkit.Reply {
			k.Post("/api/auth/code/send", body{"phone": p.phone}).Expect(http.StatusOK)
			return k.Post("/api/auth/code/verify", body{"phone": p.phone, "code": k.Code(p.phone), "mfa_code": mfaCode, "device_token": p.ID, "device_type": "ios"})
		}},
		{"oauth2", "token", func(p person, _ string) *testkit.Reply {
			return provider.SignIn("oidc", testkit.Vouched(p.ID, p.email))
		}},
		{"developer", "token", func(p person, mfaCode string) *testkit.Reply {
			return k.Post("/magic/link/"+p.ID, body{"mfa_code": mfaCode})
		}},
		{"developer who says impersonation", "token", func(p person, mfaCode string) *testkit.Reply {
			return k.Post("/magic/impersonation/"+p.ID, body{"mfa_code": mfaCode})
		}},
	}
	for _, d := range loginDoors() {
		all = append(all, signInDoor{d.name, d.tokenAt, func(p person, mfaCode string) *testkit.Reply {
			return k.Post(d.path, body{d.emailKey: p.email, "password": testkit.Password, "mfa_code": mfaCode}, testkit.AsClient)
		}})
	}
	return all
}

// shapeOf is a reply's status and keys, two levels deep.
func shapeOf(reply *testkit.Reply) string {
	shape := fmt.Sprint(reply.Status)
	top, _ := reply.Value("").(body)
	for _, key := range slices.Sorted(maps.Keys(top)) {
		inner, _ := top[key].(body)
		shape += fmt.Sprint(" ", key, slices.Sorted(maps.Keys(inner)))
	}
	return shape
}

func TestEveryDoorAsksForTheSecondStep(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"), testkit.Setup(magicLink))
	for _, d := range signInDoors(k) {
		usual := shapeOf(d.first(newPerson(k, user.RoleUser), ""))
		p := newPerson(k, user.RoleUser)
		app := doors.EnrolApp(t, k, p.Auth())
		opens := func(reply *testkit.Reply) {
			doors.Equal(t, d.name+" answers", shapeOf(reply), usual)
			doors.Equal(t, d.name+" opens", k.Get("/api/profile", testkit.Bearer(reply.Text(d.tokenAt))).Text("data.id"), p.ID)
		}
		traces := func() int {
			return k.Count("sessions WHERE user = ?", p.ID) + k.Count("devices WHERE user = ?", p.ID) + k.Count("_externalAuths WHERE recordRef = ?", p.ID)
		}

		demand := d.first(p, "").Refused(http.StatusForbidden, "mfa_required")
		token := demand.Header.Get("X-MFA-Token")
		doors.Equal(t, d.name+" has the token in "+demand.Body, slices.Contains([]any{demand.Value("mfa_token"), demand.Value("data.mfa_token")}, any(token)), true)
		doors.Equal(t, d.name+" has left, with the enrolling session", traces(), 1)
		opens(k.Post("/api/auth/mfa", body{"mfa_token": token, "mfa_code": app.Next()}))
		if d.name != "oauth2" {
			opens(d.first(p, app.Recovery[0]))
			doors.Equal(t, d.name+" refuses a spent code as", d.first(p, app.Recovery[0]).Header.Get("X-Error-Code"), "code_invalid")
		}

		// The gate is asked again at the second step.
		for refusal, fields := range map[string]body{"account_banned": {"is_banned": true}, "account_disabled": {"status": "disabled"}} {
			token = d.first(p, "").Header.Get("X-MFA-Token")
			k.Edit(p.ID, fields)
			k.Post("/api/auth/mfa", body{"mfa_token": token, "mfa_code": app.Next()}).Refused(http.StatusForbidden, refusal)
			k.Edit(p.ID, body{"is_banned": false, "status": "active"})
		}
	}
}

func TestEveryDoorAsksForEnrolmentWhereTwoStepIsRequired(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Setup(magicLink))
	var people []person
	for range len(signInDoors(k)) {
		people = append(people, newPerson(k, user.RoleUser))
	}
	k.Restart(testkit.Env("MFA_REQUIRED=all"))
	for i, d := range signInDoors(k) {
		enrol := testkit.Bearer(d.first(people[i], "").Refused(http.StatusForbidden, "mfa_required").Header.Get("X-MFA-Token"))
		doors.Equal(t, d.name+"'s sessions", k.Count("sessions WHERE user = ?", people[i].ID), 1)
		k.Get("/api/profile", enrol).Refused(http.StatusForbidden, "mfa_required")
		k.Get("/api/account/factors", enrol).Expect(http.StatusOK)
	}
}

func TestADevelopersRouteDoesNotFreshenItsCaller(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Setup(magicLink))
	p := newPerson(k, user.RoleUser)
	k.Advance(time.Hour)
	issued := func(headers ...testkit.Header) testkit.Header {
		return testkit.Bearer(k.Post("/magic/link/"+p.ID, nil, headers...).Text("token"))
	}
	k.Post("/api/account/totp", nil, issued(p.Auth())).Refused(http.StatusForbidden, "reauth_required")
	k.Post("/api/account/totp", nil, issued()).Expect(http.StatusOK)
}
