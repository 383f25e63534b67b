package feed_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/webhooktest"
	"github.com/miftah-auth/miftah/internal/server"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	phone    = "+963944567890"
	email    = "lina@example.org"
	password = testkit.Password
)

type body = testkit.Body

type world struct {
	*testkit.Kit
	receiver *webhooktest.Receiver
	t        *testing.T
	read     int
}

func start(t *testing.T, opts ...testkit.Option) *world {
	t.Helper()
	t.Parallel()
	receiver := webhooktest.Start(t)
	return &world{Kit: testkit.New(t, append(opts, testkit.Env(receiver.Env()...))...), receiver: receiver, t: t}
}

// told gives the events since its last call as the receiver got them, in the order in which they were stored.
func (w *world) told() []webhooktest.Delivery {
	w.t.Helper()
	ids, err := store.All(w.Server, store.Column[string], "SELECT id FROM outbox WHERE channel = 'webhook' ORDER BY rowid LIMIT -1 OFFSET ?", w.read)
	testkit.Must(w.t, err)
	w.read += len(ids)

	got, all := map[string]webhooktest.Delivery{}, make([]webhooktest.Delivery, len(ids))
	for range ids {
		d := w.receiver.Next()
		got[d.ID] = d
	}
	for i, id := range ids {
		all[i] = got[id]
	}
	return all
}

// expect checks the events since the last, as in "user.updated [name], session.ended logout".
func (w *world) expect(want string) []webhooktest.Delivery {
	w.t.Helper()
	told := w.told()
	var lines []string
	for _, d := range told {
		line := strings.TrimSpace(d.Type + " " + d.Data.Reason)
		if d.Data.Changed != nil {
			line += fmt.Sprint(" ", d.Data.Changed)
		}
		lines = append(lines, line)
	}
	if got := strings.Join(lines, ", "); got != want {
		w.t.Fatalf("got %q, want %q", got, want)
	}
	return told
}

func (w *world) login(fields body) *testkit.Reply {
	w.t.Helper()
	fields["phone"], fields["password"] = phone, password
	return w.Post("/api/auth/login", fields, testkit.AsClient)
}

func TestAnAccountsLifeIsToldStepByStep(t *testing.T) {
	w := start(t)
	a := w.SignUp(phone)
	if told := w.expect("user.created, user.activated, session.created"); told[0].Data.User.Status != "pending" || told[1].Data.User.Status != "active" {
		t.Errorf("each must hold the account as it was then: %+v", told)
	}

	w.Put("/api/profile/notification/switch", nil, a.Auth()).Expect(http.StatusOK)
	w.expect("user.updated [is_notify]")
	for _, step := range []struct {
		edit body
		want string
	}{
		{body{"name": ""}, ""},
		{body{"name": "Lina", "email": email}, "user.updated [name email]"},
		{body{"is_banned": true}, "user.banned"},
		{body{"banned_until": w.Now().Add(time.Hour), "role": "provider"}, "user.banned, user.updated [role]"},
		{body{"is_banned": false}, "user.unbanned"},
		{body{"status": "disabled"}, "user.updated [status]"},
		{body{"status": "active"}, "user.activated, session.ended account"},
		{body{"password": "another-sesame-8"}, "user.updated [password]"},
		{body{"deleted_at": w.Now()}, "user.deleted"},
		{body{"deleted_at": ""}, "user.restored"},
	} {
		w.Edit(a.ID, step.edit)
		w.expect(step.want)
	}
}

func TestAnEventHoldsTheAccountAndNoSecret(t *testing.T) {
	w := start(t)
	a := w.Create(user.User{Phone: phone, Name: "لينا", LegacyID: "Xk29fa"})
	testkit.Must(t, w.SQL("UPDATE users SET created = ?1, updated = ?1", store.Time(w.Now())))
	w.told()
	w.login(body{"device_token": "push-token-of-a-phone", "type": "android", "agent_token": "Pixel"}).Expect(http.StatusOK)

	got := w.expect("session.created")[0]
	want := fmt.Sprintf(`{"type":"session.created","timestamp":%[1]q,"data":{
		"user":{"id":%q,"number":1,"legacy_id":"Xk29fa","name":"لينا","surname":null,"phone":"+963944567890","phone_verified_at":null,
			"email":null,"email_verified_at":null,"username":null,"role":"user","is_super":false,"status":"active","is_banned":false,
			"banned_until":null,"deleted_at":null,"two_step":false,"locale":"ar","is_notify":false,"avatar":null,"date_of_birth":null,
			"gender":null,"created":%[1]q,"updated":%[1]q},
		"session":{"id":%[3]q,"api":"mobile","method":"password","device_type":"android","ip":"127.0.0.1","user_agent":"Pixel","created":%[1]q},
		"api":"mobile"}}`, w.Now().Format("2006-01-02T15:04:05.000Z"), a.ID, got.Data.Session.ID)
	if want = strings.Join(strings.Fields(want), ""); got.Body != want || w.Count("sessions WHERE id = ?", got.Data.Session.ID) != 1 {
		t.Errorf(" got %s\nwant %s", got.Body, want)
	}
}

func TestEveryDoorIsTold(t *testing.T) {
	w := start(t)
	admin := w.Create(user.User{Email: "admin@example.com", Role: user.RoleAdmin})
	w.told()
	callers := map[string][]testkit.Header{"v1": {admin.Auth()}, "dashboard": {w.Superuser()}}
	const signedUp = "user.created, session.created"
	for i, c := range []struct {
		door, path string
		fields     body
		want       string
	}{
		{"syrian", "/api/register", body{"name": "Lina", "surname": "Haddad", "gender": "female", "phone": "0933123456", "date_of_birth": "1990-01-01"}, signedUp},
		{"basic", "/api/register", body{"name": "Lina"}, signedUp},
		{"marketplace", "/api/auth/signup/", body{"role": "customer", "full_name": "Lina"}, "user.created"},
		{"v1", "/api/v1/auth/register", body{"name": "Lina", "username": "lina7", "whatsapp": "+963955123456"}, signedUp},
		{"dashboard", "/api/collections/users/records", body{"passwordConfirm": password}, "user.created"},
		{"pocketbase", "/api/collections/users/auth-with-password", body{"identity": "1" + email}, "session.created"},
	} {
		c.fields["email"], c.fields["password"], c.fields["password_confirmation"] = fmt.Sprint(i, email), password, password
		if reply := w.Post(c.path, c.fields, callers[c.door]...); reply.Status >= http.StatusBadRequest {
			t.Fatalf("%s: %s", c.door, reply.Body)
		}
		if got := w.expect(c.want)[0].Data.API; got != c.door {
			t.Errorf("%s is told as %q", c.door, got)
		}
	}
}

func TestWhatAHookUndoesIsNotTold(t *testing.T) {
	w := start(t, testkit.Setup(func(s *server.Server) {
		s.Events.SignUp.BindFunc(func(e *event.SignUp) error {
			if err := e.Next(); err != nil {
				return err
			}
			return fault.Rejected
		})
	}))
	w.Post("/api/auth/register", body{"phone": phone, "password": password}, testkit.AsClient).Refused(http.StatusForbidden, "rejected")
	w.expect("")
}

func TestAChangeFailsIfItsEventCannotBeStored(t *testing.T) {
	w := start(t)
	w.Create(user.User{Phone: phone})
	testkit.Must(t, w.SQL("CREATE TRIGGER refuse BEFORE INSERT ON outbox BEGIN SELECT RAISE(ABORT, 'refused'); END"))
	w.login(body{}).Expect(http.StatusInternalServerError)
	if n := w.Count("sessions"); n != 1 {
		t.Errorf("got %d sessions", n)
	}
}

func TestALapsedBanIsToldOnce(t *testing.T) {
	w := start(t, testkit.Env("WEBHOOK_EVENTS=user.banned,user.unbanned"))
	a := w.SignUp(phone)
	w.Edit(a.ID, body{"is_banned": true, "banned_until": w.Now().Add(90 * time.Minute)})
	w.expect("user.banned")
	for _, want := range []string{"", "user.unbanned", ""} {
		w.Advance(time.Hour)
		testkit.Must(t, w.Server.Sweep())
		for _, d := range w.expect(want) {
			if !strings.Contains(d.Body, `"is_banned":false,"banned_until":null`) {
				t.Errorf("got %s", d.Body)
			}
		}
	}
	w.Edit(a.ID, body{"name": "Lina"})
	w.expect("")
}

func TestWithoutAReceiverASessionCostsNoStatementMore(t *testing.T) {
	t.Parallel()
	var extra atomic.Int64
	k := testkit.New(t, testkit.OnStatement(func(query string) {
		if strings.Contains(query, "INTO outbox (") || strings.Contains(query, "user_agent, created FROM sessions") {
			extra.Add(1)
		}
	}))
	use := func(phone string) int64 {
		k.Post("/api/logout", nil, k.SignUp(phone).Auth()).Expect(http.StatusOK)
		return extra.Swap(0)
	}
	off := use(phone)
	k.Restart(testkit.Env(webhooktest.Start(t).Env()...))
	if on := use("+963944567891"); off > 0 || on == 0 {
		t.Errorf("%d statements without a receiver, and %d with one", off, on)
	}
}
