package api_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

var aKey = testkit.Header{Name: "Idempotency-Key", Value: "3f0c1d52-key"}

func TestARepeatGetsTheFirstSuccessAndDoesNothingTwice(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const pw = testkit.Password
	twice := func(path string, body testkit.Body, headers ...testkit.Header) *testkit.Reply {
		t.Helper()
		headers = append(headers, aKey, testkit.AsClient)
		first := k.Post(path, body, headers...)
		state := func() string {
			return fmt.Sprint(k.Count("users"), k.Count("_tokens"), k.Count("outbox"), k.Count("audit_events"))
		}
		before := state()
		again := k.Post(path, body, headers...).Expect(first.Status)
		doors.Equal(t, path+" succeeds", first.Status < http.StatusMultipleChoices, true)
		doors.Equal(t, path, again.Body, first.Body)
		doors.Equal(t, path+" changes nothing more", state(), before)
		return first
	}

	twice("/api/auth/register", testkit.Body{"phone": phone, "password": pw})
	token := twice("/api/auth/verify", testkit.Body{"phone": phone, "code": k.Code(phone)}).Text("data.token")
	twice("/api/token/refresh", nil, testkit.Bearer(token))
	twice("/api/auth/login", testkit.Body{"phone": phone, "password": pw})
	twice("/api/auth/code/send", testkit.Body{"phone": phone})
	twice("/api/auth/code/verify", testkit.Body{"phone": phone, "code": k.Code(phone)})
	twice("/api/password/forget", testkit.Body{"phone": phone})
	twice("/api/password/reset", testkit.Body{"phone": phone, "code": k.Code(phone), "password": pw})
	twice("/api/register", testkit.Body{"email": "a@example.org", "password": pw, "password_confirmation": pw})
	twice("/api/login", testkit.Body{"credential": phone, "password": pw})
	twice("/api/auth/signup/", testkit.Body{"full_name": "Omar", "email": "b@example.org", "password": pw, "role": "customer"})
	twice("/api/auth/login/", testkit.Body{"email": "b@example.org", "password": pw})
	pair := twice("/api/v1/auth/login", testkit.Body{"username": phone, "password": pw})
	twice("/api/v1/auth/refresh", testkit.Body{"refreshToken": pair.Text("data.refresh_token")}, testkit.Bearer(pair.Text("data.access_token")))
	token = twice("/api/collections/users/auth-with-password", testkit.Body{"identity": phone, "password": pw}).Text("token")
	twice("/api/collections/users/auth-refresh", nil, testkit.Bearer(token))

	doors.Equal(t, "replies in clear", k.Count("_tickets WHERE instr(sealed, 'token') OR instr(sealed, 'Status')"), 0)
	k.Advance(10 * time.Minute)
	testkit.Must(t, k.Server.Sweep())
	doors.Equal(t, "kept replies", k.Count("_tickets"), 0)
}

func TestParallelRepeatsOpenOneSessionAndOutlastARestart(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(user.User{Phone: phone})
	call := doors.Call{Path: "/api/login", Body: testkit.Body{"credential": phone, "password": testkit.Password}, Headers: []testkit.Header{aKey}}
	replies := doors.Together(t, k.Client, 20, func(int) doors.Call { return call })[http.StatusOK]
	doors.Equal(t, "successes", len(replies), 20)
	doors.Equal(t, "sessions", k.Count("sessions WHERE api = 'syrian'"), 1)

	k.Restart()
	asForm := k.Post(call.Path, "password="+testkit.Password+"&credential=%2B"+phone[1:], aKey, header("Content-Type", "application/x-www-form-urlencoded"))
	doors.Equal(t, "reply", asForm.Body, replies[0].Body)
	k.Advance(10 * time.Minute)
	k.Post(call.Path, call.Body, aKey).Expect(http.StatusOK)
	doors.Equal(t, "sessions", k.Count("sessions WHERE api = 'syrian'"), 2)
}

func TestARepeatPassesTheGateAgain(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.Create(user.User{Phone: phone})
	login := func() *testkit.Reply {
		return k.Post("/api/auth/login", testkit.Body{"phone": phone, "password": testkit.Password}, aKey, testkit.AsClient)
	}
	token := login().Text("data.token")
	k.Edit(who.ID, testkit.Body{"is_banned": true})
	login().Refused(http.StatusForbidden, "account_banned")
	k.Edit(who.ID, testkit.Body{"is_banned": false})
	k.Post("/api/logout", nil, testkit.Bearer(token)).Expect(http.StatusOK)
	login().Refused(http.StatusUnauthorized, "unauthenticated")
}

func TestTheSameKeyWithAnotherBodyIsAFailedGuess(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Create(user.User{Phone: phone})
	login := func(password string, key testkit.Header) *testkit.Reply {
		return k.Post("/api/auth/login", testkit.Body{"phone": phone, "password": password}, key, testkit.AsClient)
	}
	login(testkit.Password, header(aKey.Name, strings.Repeat("k", 256))).Refused(http.StatusUnprocessableEntity, "validation_failed")
	login(testkit.Password, aKey).Expect(http.StatusOK)
	for i := range 5 {
		login(fmt.Sprint("guess-", i), aKey).Refused(http.StatusUnprocessableEntity, "validation_failed")
	}
	login(testkit.Password, aKey).Refused(http.StatusTooManyRequests, "too_many_logins")
}
