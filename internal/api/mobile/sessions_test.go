package mobile_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const sessions = "/api/profile/sessions"

func TestSessionsAreListedLastUsedFirst(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	first, start := k.SignUp(lina), k.Now()
	k.SignUp(omar)
	k.Advance(time.Minute)
	logIn(k, lina, body{"device_token": "push-1", "type": "Android", "agent_token": "Galaxy A15"}, testkit.From("198.51.100.7"))
	k.Advance(time.Minute)
	logIn(k, lina, body{"type": "web", "agent_token": "Office laptop"}, testkit.From("2001:db8::1"))
	k.Advance(8 * time.Minute)

	at := func(minutes time.Duration) *string { return api.Timestamp(start.Add(minutes * time.Minute)) }
	k.Get(sessions, first.Auth()).Is(ok, success("", []body{
		{
			"id": "<text>", "current": true, "device": body{"type": nil, "agent": "Go-http-client/1.1"},
			"ip": "127.0.0.1", "method": "sign_up", "created_at": at(0), "last_used_at": at(10),
		},
		{
			"id": "<text>", "current": false, "device": body{"type": "web", "agent": "Office laptop"},
			"ip": "2001:db8::1", "method": "password", "created_at": at(2), "last_used_at": at(2),
		},
		{
			"id": "<text>", "current": false, "device": body{"type": "android", "agent": "Galaxy A15"},
			"ip": "198.51.100.7", "method": "password", "created_at": at(1), "last_used_at": at(1),
		},
	}))
}

func TestUsersEndTheirOwnSessionsAndNobodyElses(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	here, stranger := k.SignUp(lina), k.SignUp(omar)
	idOf := func(who testkit.Account) string { return k.Get(sessions, who.Auth()).Text("data.0.id") }
	hereID := idOf(here)
	lost := logIn(k, lina, nil)
	lostID := idOf(lost)
	others := []testkit.Account{logIn(k, lina, nil), logIn(k, lina, nil)}

	for _, id := range []string{idOf(stranger), "unknown", "%00", "%ff"} {
		k.Do(http.MethodDelete, sessions+"/"+id, nil, here.Auth()).Is(http.StatusNotFound, failure("Not found."))
	}
	k.Do(http.MethodDelete, sessions+"/"+lostID, nil, here.Auth()).Is(ok, success("Session ended successfully", nil))
	k.Get(sessions, lost.Auth()).Expect(http.StatusUnauthorized)
	k.Get(sessions, others[0].Auth()).Expect(ok)

	k.Do(http.MethodDelete, sessions, nil, here.Auth()).Is(ok, success("Other sessions ended successfully", nil))
	for _, other := range others {
		k.Get(sessions, other.Auth()).Expect(http.StatusUnauthorized)
	}

	k.Do(http.MethodDelete, sessions+"/"+hereID, nil, here.Auth()).Expect(ok)
	k.Get(sessions, here.Auth()).Expect(http.StatusUnauthorized)
	k.Get(sessions, stranger.Auth()).Expect(ok)
}

func TestAnEmptySessionIDDoesNotEndAllTheOthers(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	here, there := k.SignUp(lina), logIn(k, lina, nil)

	k.Do(http.MethodDelete, sessions+"/", nil, here.Auth()).Is(http.StatusNotFound, failure("Not found."))

	k.Get(sessions+"/", there.Auth()).Expect(ok)
}

func TestReplaceARotatedPushToken(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.SignUp(lina)
	auth := logIn(k, lina, body{"device_token": "old", "type": "huawei", "agent_token": "P30"}).Auth()

	k.Put("/api/profile/device", body{"type": "tv", "agent_token": strings.Repeat("a", 513)}, auth).Is(unprocessable, invalid(
		"device_token", "The device token field is required.", "type", "The selected type is invalid.",
		"agent_token", "The agent token field must not be greater than 512 characters."))
	for range 2 {
		k.Put("/api/profile/device", body{"device_token": "new"}, auth).Is(ok, success("Device updated successfully", nil))
		if k.Count("devices") != 1 || k.Count("devices WHERE device_token = 'new' AND type = 'huawei' AND agent_token = 'P30' AND status") != 1 {
			t.Error("the new token has not taken the old one's place")
		}
	}

	k.Post("/api/logout", nil, auth).Expect(ok)
	if k.Count("devices WHERE status") != 0 {
		t.Error("logout left the new token on")
	}
}
