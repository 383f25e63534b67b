package account_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// Each number is put through the same requests, into the cooldown and past its
// budget, and all that a stranger can see is compared.
func TestNoRouteTellsWhoHasAnAccount(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on", "CODE_COOLDOWN=60s")
	const unknown, active, pending, banned, deleted = "+963944000000", "+963944000001", "+963944000002", "+963944000003", "+963944000004"
	a.prove(a.SignUp(active), ownerEmail)
	a.start(pending, testkit.Password)
	a.Edit(a.SignUp(banned).ID, testkit.Body{"is_banned": true})
	a.Edit(a.SignUp(deleted).ID, testkit.Body{"deleted_at": a.Now()})
	a.Advance(25 * time.Hour)

	probe := func(who string, from int) string {
		var seen strings.Builder
		for _, path := range []string{
			"/api/auth/verify", "/api/auth/send", "/api/auth/send", "/api/auth/verify", "wait",
			"/api/password/forget", "/api/password/forget", "/api/auth/send", "/api/password/verify", "/api/password/reset",
			"/api/auth/code/send", "/api/auth/code/send", "/api/auth/code/verify", "/api/auth/login", "wait",
			"/api/auth/send", "wait", "/api/password/forget", "wait", "/api/password/forget", "wait", "/api/auth/send",
		} {
			if path == "wait" {
				a.Advance(time.Minute)
				continue
			}
			body := testkit.Body{"code": "1234567", "password": rivalPassword}
			reply := a.call(path, who, body, testkit.From(fmt.Sprint("198.51.100.", from)))
			reply.Header.Del("Date")
			reply.Header.Del("X-Request-Id")
			fmt.Fprintln(&seen, path, reply.Status, reply.Header, reply.Body)
		}
		return seen.String()
	}

	want := probe(unknown, 0)
	for _, code := range []string{"code_cooldown", "too_many_codes", "code_invalid", "invalid_credentials"} {
		wantEqual(t, "the probe meets "+code, strings.Contains(want, code), true)
	}
	for i, phone := range []string{active, pending, banned, deleted} {
		wantEqual(t, phone, probe(phone, i+1), want)
	}
	wantEqual(t, ownerEmail, probe(ownerEmail, 10), probe("nobody@example.org", 11))
	wantEqual(t, "messages to an unknown address", a.sentTo("nobody@example.org"), 0)
	wantEqual(t, "reset codes to an unknown number", a.Count("outbox WHERE recipient = ? AND kind != 'sign_in'", unknown), 0)
}

func TestSendDoesNotTellThatAPhoneAndAnAddressShareAnAccount(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "CODE_COOLDOWN=60s")
	a.claim(ownerPhone, ownerEmail)
	probe := func(email, phone string) string {
		a.forget(email)
		a.forget(phone) // on one account, this kills the address's code
		return a.call("/api/auth/send", email, testkit.Body{}).Body
	}

	wantEqual(t, "the reply", probe(ownerEmail, ownerPhone), probe("nobody@example.org", sparePhone))
}
