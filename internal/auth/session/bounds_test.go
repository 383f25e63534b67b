package session_test

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func signInOn(k *testkit.Kit, phone, device string) string {
	body := testkit.Body{"phone": phone, "password": testkit.Password, "device_token": device}
	return k.Post("/api/auth/login", body, testkit.AsClient).Expect(http.StatusOK).Text("data.token")
}

func TestASignInReplacesTheAccountsEarlierSessionOnThatDevice(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const other = "+963955000000"
	k.Create(user.User{Phone: lina})
	k.Create(user.User{Phone: other})
	device, placeholder := strings.Repeat("d", 32), strings.Repeat("p", 31)

	first, onPlaceholder := signInOn(k, lina, device), signInOn(k, lina, placeholder)
	borrower := signInOn(k, other, device)
	use(k, first).Expect(live)
	second := signInOn(k, lina, device)
	signInOn(k, lina, placeholder)

	use(k, first).Expect(dead)
	for _, token := range []string{second, borrower, onPlaceholder} {
		use(k, token).Expect(live)
	}
	if k.Count("devices WHERE device_token = ? AND status", device) != 1 {
		t.Error("the device was switched off")
	}
}

func TestPastTheCapTheSessionUnusedTheLongestEnds(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("SESSIONS_PER_ACCOUNT=3"))
	tokens := []string{k.SignUp(lina).Token}
	signIn := func() {
		k.Advance(time.Second)
		tokens = append(tokens, signInOn(k, lina, ""))
	}
	signIn()
	signIn()
	k.Advance(time.Second)
	use(k, tokens[0]).Expect(live) // too soon after its last use to be stored

	signIn()
	k.Get("/api/profile", testkit.Bearer("makes the cache drop the account"))
	signIn()

	for i, want := range []int{live, dead, dead, live, live} {
		use(k, tokens[i]).Expect(want)
	}
}

func TestSpentTokensAreBoundedAndTheOldestStillShowsTheft(t *testing.T) {
	t.Parallel()
	for _, stolen := range []int{0, 1, 5} {
		k := testkit.New(t)
		k.Create(user.User{Username: "lina"})
		reply := k.Post("/api/v1/auth/login", testkit.Body{"username": "lina", "password": testkit.Password})
		type pair struct{ access, refresh string }
		rotate := func(p pair) *testkit.Reply {
			return k.Post("/api/v1/auth/refresh", testkit.Body{"refreshToken": p.refresh}, testkit.Bearer(p.access))
		}
		pairs := []pair{{reply.Text("data.access_token"), reply.Text("data.refresh_token")}}
		for range 40 {
			k.Advance(5 * 24 * time.Hour)
			reply = rotate(pairs[len(pairs)-1]).Expect(http.StatusOK)
			pairs = append(pairs, pair{reply.Text("data.accessToken"), reply.Text("data.refreshToken")})
		}
		testkit.Must(t, k.Server.Sweep())
		if n, families := k.Count("_tokens WHERE id NOT LIKE '%family'"), k.Count("_tokens WHERE id LIKE '%family'"); n > 22 || families != 2 {
			t.Fatalf("%d tokens and %d families are stored", n, families)
		}
		if n := k.Count("(SELECT DISTINCT substr(id, 1, 8) FROM _tokens WHERE in_family OR id LIKE '%family')"); n != 2 {
			t.Errorf("the rotated tokens lie in %d places of the table, and not in one for each kind", n)
		}

		latest := pairs[len(pairs)-1]
		use(k, pairs[stolen].access).Expect(dead)
		rotate(pair{latest.access, latest.refresh[:20] + "!" + latest.refresh[21:]}).Expect(dead)
		rotate(pair{latest.access, latest.refresh[:16]}).Expect(dead)
		rotate(pair{latest.access, pairs[5].access}).Expect(dead)
		use(k, latest.access).Expect(live)

		rotate(pairs[stolen]).Expect(dead)
		use(k, latest.access).Expect(dead)
		if k.Count("audit_events WHERE action = 'refresh_token_theft'") != 1 {
			t.Errorf("the theft of pair %d was not audited", stolen)
		}
	}
}

func TestImportedTokensWithOnePrefixStartFamiliesOfTheirOwn(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("V1_REFRESH_BEARER=optional"))
	for _, name := range []string{"lina", "omar"} {
		id, secret := k.Create(user.User{Username: name}).ID, "a_long_token_prefix_"+strings.Repeat(name, 12)
		testkit.Must(t, k.SQL("UPDATE _tokens SET id = ? WHERE kind = 'refresh' AND session = (SELECT id FROM sessions WHERE user = ?)",
			fmt.Sprintf("%x", sha256.Sum256([]byte(secret))), id))
		k.Post("/api/v1/auth/refresh", testkit.Body{"refreshToken": secret}).Expect(http.StatusOK)
	}
	if n := k.Count("_tokens WHERE id LIKE '%family'"); n != 4 {
		t.Errorf("two sessions have %d families, and not two each", n)
	}
}

func TestARefreshMovesTheSessionsDevice(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(user.User{Phone: lina})
	token := signInOn(k, lina, "push-1")
	refresh := func(body testkit.Body, want string, headers ...testkit.Header) {
		t.Helper()
		token = k.Post("/api/token/refresh", body, append(headers, testkit.Bearer(token))...).Expect(http.StatusOK).Text("data.token")
		if k.Count("devices") != min(len(want), 1) || want != "" && k.Count("sessions JOIN devices ON devices.id = device WHERE "+want) != 1 {
			t.Errorf("after %v, no device has %s", body, want)
		}
	}
	refresh(testkit.Body{"device_token": "push-2", "old_device_token": "push-1", "type": "ios"}, "device_token = 'push-2' AND type = 'ios'")
	refresh(nil, "device_token = 'push-2' AND agent_token = 'Pixel'", testkit.Header{Name: "agent_token", Value: "Pixel"})
	refresh(testkit.Body{"device_token": "push-3", "type": "toaster"}, "device_token = 'push-2'")
	refresh(testkit.Body{"device_token": "push-3"}, "device_token = 'push-3' AND type = 'ios' AND agent_token = 'Pixel'")
	refresh(testkit.Body{"old_device_token": "push-3"}, "")
}
