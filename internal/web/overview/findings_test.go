package overview_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTheStoryAnswersINeverGotMyCode(t *testing.T) {
	t.Parallel()
	const ok, forget, register = http.StatusOK, "password/forget", "auth/register"
	smallBudget := []string{"SMS_DAILY_LIMIT=2", "SMS_RESERVE=50"}
	for name, c := range map[string]struct {
		env      []string
		who      string
		happened func(d *desk)
		want     string
	}{
		"nobody asked":           {nil, lina, func(*desk) {}, "never_asked | no_account"},
		"it arrived":             {nil, lina, func(d *desk) { d.SignUp(lina) }, "last_entered"},
		"the provider says sent": {nil, lina, func(d *desk) { d.ask(register, lina).Expect(ok) }, "last_sent | pending"},
		"the provider refused":   {nil, refusedNumber, func(d *desk) { d.ask(register, refusedNumber).Expect(ok) }, "last_failed | pending"},
		"the provider is down":   {nil, stuckNumber, func(d *desk) { d.ask(register, stuckNumber).Expect(ok) }, "last_waiting | pending"},
		"it was mistyped": {nil, lina, func(d *desk) {
			d.ask(register, lina).Expect(ok)
			d.Post("/api/auth/verify", testkit.Body{"phone": lina, "code": wrong(d.Code(lina))}, testkit.AsClient).Refused(http.StatusUnprocessableEntity, "code_invalid")
		}, "last_sent | wrong_code | pending"},
		"the provider stayed down": {nil, stuckNumber, func(d *desk) {
			d.ask(register, stuckNumber).Expect(ok)
			d.settle()
			d.Advance(20 * time.Minute)
			d.Restart()
			d.Until("outbox WHERE state = 'dropped'", 1)
		}, "last_expired | pending"},
		"no sender is set up": {[]string{"SMS_ROUTES=*=console"}, lina, func(d *desk) { d.ask(register, lina).Expect(ok) }, "last_console | pending"},
		"no account":          {nil, lina, func(d *desk) { d.ask(forget, lina).Expect(ok) }, "last_no_account"},
		"no account until later": {nil, lina, func(d *desk) {
			d.ask(forget, lina).Expect(ok)
			testkit.Must(d.t, d.SQL("UPDATE users SET created = '2999-01-01 00:00:00.000Z' WHERE id = ?", d.Create(user.User{Phone: lina}).ID))
		}, "last_no_account"},
		"the email is proven, and the phone is not": {nil, lina, func(d *desk) {
			d.Edit(d.Create(user.User{Phone: lina, Email: "lina@example.org"}).ID, testkit.Body{"verified": true})
			d.ask(forget, lina).Expect(ok)
		}, "last_not_opened"},
		"already active": {nil, lina, func(d *desk) {
			d.SignUp(lina)
			d.ask("auth/send", lina).Expect(ok)
		}, "last_not_pending"},
		"banned, and resetting": {nil, lina, func(d *desk) {
			d.Edit(d.SignUp(lina).ID, testkit.Body{"is_banned": true})
			d.ask(forget, lina).Expect(ok)
		}, "last_barred | banned"},
		"disabled, and signing in": {nil, lina, func(d *desk) {
			d.Edit(d.SignUp(lina).ID, testkit.Body{"status": "disabled"})
			d.ask("auth/code/send", lina).Expect(ok)
		}, "last_barred | disabled"},
		"deleted": {nil, lina, func(d *desk) { d.Edit(d.SignUp(lina).ID, testkit.Body{"deleted_at": d.Now()}) }, "deleted | last_entered"},
		"withheld for the reserve": {smallBudget, lina, func(d *desk) {
			d.SignUp(samir)
			d.ask("auth/code/send", lina).Expect(ok)
		}, "last_only_reserve | only_reserve | no_account"},
		"refused for the reserve": {smallBudget, lina, func(d *desk) {
			d.SignUp(samir)
			d.ask(register, lina).Expect(http.StatusTooManyRequests)
		}, "only_reserve | never_asked | no_account"},
		"the reserve is theirs": {smallBudget, lina, func(d *desk) { d.SignUp(lina) }, "last_entered"},
		"the country's budget is spent": {[]string{"SMS_COUNTRY_LIMITS=SY=1"}, lina, func(d *desk) {
			d.SignUp(lina)
			d.ask(forget, lina).Expect(http.StatusTooManyRequests)
		}, "budget_spent | last_entered"},
		"too many codes": {[]string{"CODES_PER_HOUR=1"}, lina, func(d *desk) {
			d.SignUp(lina)
			d.ask(forget, lina).Expect(http.StatusTooManyRequests)
		}, "destination_limit | last_entered"},
		"withheld after too many": {[]string{"CODES_PER_HOUR=2"}, lina, func(d *desk) {
			d.ask(register, lina).Expect(ok)
			d.Advance(15 * time.Minute)
			d.ask("auth/send", lina).Expect(ok)
			d.ask("auth/send", lina).Expect(ok)
		}, "last_destination_limit | destination_limit | pending"},
		"a test number":   {[]string{"TEST_NUMBERS=" + lina + "=112233"}, lina, func(d *desk) { d.ask(register, lina).Expect(ok) }, "last_test_number | test_number | pending"},
		"abroad":          {nil, "+4915123456789", func(*desk) {}, "no_route | never_asked | no_account"},
		"a landline":      {nil, "011 2345678", func(*desk) {}, "not_mobile | never_asked | no_account"},
		"only a username": {nil, "LINA", func(d *desk) { d.Create(user.User{Username: "lina"}) }, "no_destination | never_asked"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t, testkit.Env(c.env...))
			c.happened(d)
			d.settle()

			english, inArabic := d.story(c.who).Expect(ok), d.story(c.who, arabic).Expect(ok)
			same(t, column(english, "findings", "code"), c.want)
			if strings.Contains(english.Body, `"finding.`) || strings.Contains(english.Body, `"fate.`) || english.Text("findings.0.text") == inArabic.Text("findings.0.text") {
				t.Errorf("something has no words:\n%s\n%s", english.Body, inArabic.Body)
			}
		})
	}
}

func TestAnObstacleSaysWhenItLapses(t *testing.T) {
	t.Parallel()
	d := newDesk(t, testkit.Env("CODES_PER_HOUR=1", "SMS_DAILY_LIMIT=1"))
	d.Edit(d.SignUp(lina).ID, testkit.Body{"is_banned": true, "banned_until": d.Now().Add(3 * day)})
	in := func(wait time.Duration) string { return d.Now().Add(wait).Format(time.RFC3339) }

	same(t, d.story(lina).Text("findings.0.until"), in(3*day))
	same(t, d.story(lina).Text("findings.1.until"), in(time.Hour))
	same(t, d.story(samir).Text("findings.0.until"), in(12*time.Hour))
}

func wrong(code string) string { return code[:len(code)-1] + string(code[len(code)-1]^1) }
