package e2e_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestASuperuserRunsAccountsInTheDashboard(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	p, operator := serveWithOperator(t)
	p.Post("/api/register", testkit.Body{
		"email": "omar@example.org", "password": testkit.Password, "password_confirmation": testkit.Password,
	}).Expect(http.StatusCreated)
	signIn := func(password string) testkit.Header {
		t.Helper()
		reply := p.Post("/api/auth/login", testkit.Body{"phone": "0944567890", "password": password}, testkit.AsClient)
		return testkit.Bearer(reply.Expect(http.StatusOK).Text("data.token"))
	}
	const (
		stored    = "+963944567890"
		banSwitch = recordForm + "input[name=is_banned] + label"
	)
	d := openDashboard(t, p.URL)
	setPassword := func(password string) {
		d.fill(recordForm+"[name=password]", password)
		d.fill(recordForm+"[name=passwordConfirm]", password)
	}
	setStatus := func(status string) {
		d.openRow("phone", stored)
		d.click(recordForm + "[name=status] .selected-container")
		d.press(recordForm+"[name=status] .dropdown-item", status)
		d.save()
	}

	// A new user, with every select left empty.
	d.collection("users")
	d.click(".new-record-btn")
	setPassword(testkit.Password)
	d.fill(recordForm+"[name=name]", "لينا")
	d.fill(recordForm+"[name=phone]", "0944 567")
	d.submit()
	d.shows(recordForm, "too short")
	d.shoot("1-bad-phone")
	d.fill(recordForm+"[name=phone]", "0944 567 890")
	d.save()
	d.shows(".records-table", stored)
	d.shoot("2-users")
	created := p.Get("/api/collections/users/records?sort=-number&perPage=1&fields=number,role,status,locale,name", operator)
	if got, want := created.Text("items.0"), "map[locale:ar name:لينا number:2 role:user status:active]"; got != want {
		t.Errorf("the new user is %s, want %s", got, want)
	}
	token := signIn(testkit.Password)

	// Found by phone as people say it, and banned.
	d.fill(".records-searchbar-wrapper [contenteditable]", "0944 567 890\r")
	d.until("!document.querySelector('.records-table').innerText.includes('omar@')")
	d.openRow("phone", stored)
	d.click(banSwitch)
	d.shoot("3-ban")
	d.save()
	p.Get("/api/profile", token).Refused(http.StatusForbidden, "account_banned")
	d.openRow("phone", stored)
	d.click(banSwitch)
	d.save()
	p.Get("/api/profile", token).Expect(http.StatusOK)

	setStatus("disabled")
	p.Get("/api/profile", token).Refused(http.StatusForbidden, "account_disabled")
	setStatus("active")

	token = signIn(testkit.Password)
	d.openRow("phone", stored)
	d.press(recordForm+"label", "change password")
	setPassword("another-one-8")
	d.save()
	p.Get("/api/profile", token).Refused(http.StatusUnauthorized, "unauthenticated")

	token = signIn("another-one-8")
	d.collection("sessions")
	d.shows(".records-table td.col-field-name-user", "لينا")
	d.shoot("4-sessions")
	d.openRow("api", "mobile")
	d.click(recordForm + ".modal-header button.circle")
	d.press(recordForm+".dropdown-item", "Delete")
	d.press(".modal.popup button", "Delete record")
	d.closed()
	p.Get("/api/profile", token).Refused(http.StatusUnauthorized, "unauthenticated")

	d.collection("audit_events")
	d.shows(".records-table", "superuser:"+operatorEmail)
	d.shoot("5-audit")
	d.collection("sign_ins_by_day")
	d.addsUp("sign_ins", 4)
	d.shoot("6-sign-ins")
	d.collection("sign_ups_by_day")
	d.addsUp("sign_ups", 2)

	// A message is listed and counted, without its code.
	p.Post("/api/password/forget", testkit.Body{"phone": stored}, testkit.AsClient).Expect(http.StatusOK)
	code := p.Code(stored)
	d.collection("outbox")
	d.openRow("recipient", stored)
	d.until(fmt.Sprintf(`![document.body.innerText, ...[...document.querySelectorAll("input, textarea")].map(e => e.value)]
		.some(text => /\b%s\b/.test(text))`, code))
	d.shoot("7-outbox")
	d.collection("delivery_by_provider")
	d.shows(".records-table td.col-field-name-id", "console")
}
