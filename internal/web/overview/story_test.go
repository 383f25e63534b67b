package overview_test

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAnySpellingFindsTheSamePerson(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	id := d.Create(user.User{Phone: lina, Email: "lina+shop@example.org", Username: "lina"}).ID
	for _, typed := range []string{
		lina, "0944567890", "944567890", "00963 944 567 890", "963944567890", "٠٩٤٤٥٦٧٨٩٠", "\u200e+963 (0)944-567-890 ",
		"Lina+Shop@Example.org", "lina shop@example.org", "Lina", id,
	} {
		if got := column(d.story(typed).Expect(http.StatusOK), "accounts", "id"); got != id {
			t.Errorf("%q finds %q", typed, got)
		}
	}
	for typed, subject := range map[string]string{"٠٩٣٣٥٦٧٨٩١": samir, "4915123456789": "+4915123456789", "Nobody@Example.org": "nobody@example.org"} {
		same(t, d.story(typed).Text("subject"), subject)
	}
}

func TestBadInputAndOtherCallersAreRefusedInTheirLanguage(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for _, typed := range []string{"", " ", "0944", "lina@", "nobody", "%", "' OR 1 --", "\xff\x00", strings.Repeat("9", 400)} {
		has(t, d.story(typed).Expect(http.StatusBadRequest), "",
			`{"status": 400, "data": {}, "message": "Type a whole phone number, an email address or the username of an account."}`)
	}
	for _, days := range []string{"0", "91", "-1", "7.5", "week"} {
		same(t, d.Get("/api/miftah/overview?days="+days, d.root).Expect(http.StatusBadRequest).Text("message"), "The days must be a whole number from 1 to 90.")
	}

	admin := d.Create(user.User{Email: "admin@example.com", Role: user.RoleAdmin, IsSuper: true})
	for _, path := range []string{"/api/miftah/overview", "/api/miftah/overview/person?q=0944567890"} {
		d.Get(path).Expect(http.StatusUnauthorized)
		d.Get(path, testkit.Bearer("not-a-token")).Expect(http.StatusUnauthorized)
		same(t, d.Get(path, admin.Auth(), arabic).Expect(http.StatusForbidden).Text("message"), "النظرة العامة متاحة لمشرفي لوحة التحكم فقط.")
		same(t, d.Get(path, d.root).Expect(http.StatusOK).Header.Get("Cache-Control"), "no-store")
	}

	d.Restart() // which writes the logs out
	var refusals, phones int
	testkit.Must(t, d.Server.AuxDB().NewQuery(
		"SELECT count(*), total(instr(message || data, '0944567890') > 0) FROM _logs WHERE instr(message, '/overview/person')").Row(&refusals, &phones))
	if refusals == 0 || phones > 0 {
		t.Errorf("%d of the %d refusals in the log hold the phone", phones, refusals)
	}
}

func TestAStoryTellsAllButTheSecrets(t *testing.T) {
	t.Parallel()
	const ok = http.StatusOK
	d := newDesk(t)
	login := func(password string) *testkit.Reply {
		d.Advance(time.Second)
		return d.Post("/api/auth/login", testkit.Body{"phone": lina, "password": password, "device_token": "push-token-1", "type": "ios"}, testkit.AsClient)
	}

	login("too early")
	d.ask("auth/register", lina).Expect(ok)
	d.Code(lina)
	d.settle()
	d.ask("auth/send", lina).Expect(ok)
	code := d.Code(lina)
	d.settle()
	id := d.Post("/api/auth/verify", testkit.Body{"phone": lina, "code": code}, testkit.AsClient).Text("data.id")
	login("a wrong guess")
	token := login(testkit.Password).Text("data.token")
	secret := d.Post("/api/account/totp", nil, testkit.Bearer(token)).Text("data.secret")
	step, err := totp.GenerateCode(secret, d.Now())
	testkit.Must(t, err)
	recovery := d.Post("/api/account/totp/confirm", testkit.Body{"code": step}, testkit.Bearer(token)).Text("data.recovery_codes.0")
	d.ask("password/forget", lina).Expect(ok)
	d.settle()
	live := d.Code(lina)
	d.Do(http.MethodPatch, "/api/collections/users/records/"+id, testkit.Body{"role": "provider"}, d.root).Expect(ok)

	story := d.story(lina).Expect(ok)
	has(t, story, "accounts.0.factors", `{"password": true, "two_step": true, "totp": true, "recovery_codes": 10, "passkeys": [], "providers": []}`)
	same(t, story.Text("accounts.0.devices.0.type")+" "+story.Text("accounts.0.devices.0.push"), "ios true")
	same(t, column(story, "messages", "what"), "Password reset code | Notice: a factor was added | Sign-up code | Sign-up code")
	same(t, column(story, "messages", "text"), "Accepted by acme | Accepted by acme | Sent by acme, and entered | Sent by acme, but needed a resend")
	same(t, column(story, "trail", "text"), strings.Join([]string{
		"The role changed from user to provider.", "Added an authenticator app.", "Signed in with a password.",
		"A sign-in was refused: the password was wrong, or there was no such account.",
		"Signed in with their sign-up.", "The status changed from pending to active.", "The account was created.",
		"A sign-in was refused: the password was wrong, or there was no such account.",
	}, " | "))
	same(t, story.Text("trail.0.by")+", "+story.Text("trail.0.door"), "root@example.com, dashboard")

	for _, hidden := range []string{code, live, token, secret, recovery, "push-token-1", d.User(id).PasswordHash, "a wrong guess"} {
		if regexp.MustCompile(`\W` + regexp.QuoteMeta(hidden) + `\W`).MatchString(story.Body) {
			t.Errorf("the story shows %q", hidden)
		}
	}
}

func TestAnEditedMessageAndAnUnknownActionAreStillShown(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.SignUp(lina)
	d.settle()
	testkit.Must(t, d.SQL(`UPDATE outbox SET history = '{"not": "a list"}', kind = 'survey'`))
	testkit.Must(t, d.SQL("UPDATE audit_events SET action = 'gifted', detail = '{{.Param}}' WHERE action = 'sign_in'"))

	story := d.story(lina).Expect(http.StatusOK)
	same(t, story.Text("messages.0.what"), "survey")
	same(t, story.Text("trail.0.text"), "gifted: {{.Param}}")
}

func TestEveryActionAndKindOfMessageHasWords(t *testing.T) {
	t.Parallel()
	read := func(path ...string) string {
		content, err := os.ReadFile(filepath.Join(path...))
		testkit.Must(t, err)
		return string(content)
	}
	var ids []string
	for _, match := range regexp.MustCompile(`Action = "(\w+)"`).FindAllStringSubmatch(read(testkit.Root(), "internal/auth/audit/audit.go"), -1) {
		ids = append(ids, "event."+match[1])
	}
	if len(ids) < 20 {
		t.Fatalf("found only the actions %v", ids)
	}
	for _, kind := range compose.Kinds() {
		ids = append(ids, "kind."+strings.TrimSuffix(string(kind), "_undo"))
	}
	english := read("messages/en.json") // the catalogue does not load unless Arabic has the same
	for _, id := range ids {
		if !strings.Contains(english, `"`+id+`"`) {
			t.Errorf("messages/en.json and ar.json need %s", id)
		}
	}
}
