package v1_test

import (
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

type pair struct{ access, refresh string }

func withAlice(t *testing.T, settings ...string) (*testkit.Kit, pair) {
	k := testkit.New(t, testkit.Env(settings...))
	k.Create(alice(user.RoleUser))
	return k, signIn(k)
}

func signIn(k *testkit.Kit) pair {
	reply := k.Post(login, as("alice")).Expect(http.StatusOK)
	return pair{reply.Text("data.access_token"), reply.Text("data.refresh_token")}
}

func (p pair) rotate(k *testkit.Kit) *testkit.Reply {
	return k.Post(refresh, body{"refreshToken": p.refresh}, testkit.Bearer(p.access))
}

func (p pair) works(k *testkit.Kit) bool {
	return k.Get(status, testkit.Bearer(p.access)).Status == http.StatusOK
}

func pairOf(reply *testkit.Reply) pair {
	return pair{reply.Expect(http.StatusOK).Text("data.accessToken"), reply.Text("data.refreshToken")}
}

func TestRefreshNeedsBothTokensOfOneSession(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	other := signIn(k)

	pair{p.access, ""}.rotate(k).Is(http.StatusUnprocessableEntity, invalid("refreshToken", "The refresh token field is required."))
	for _, wrong := range []pair{{p.access, "junk"}, {p.access, "7|"}, {p.access, p.access}, {other.access, p.refresh}, {"junk", p.refresh}} {
		wrong.rotate(k).Is(http.StatusUnauthorized, failure("Unauthenticated."))
	}
	doors.Equal(t, "a refresh token opens another route", pair{access: p.refresh}.works(k), false)

	next := pairOf(pair{p.refresh, p.refresh}.rotate(k))
	doors.Equal(t, "old, new and other access", []bool{p.works(k), next.works(k), other.works(k)}, []bool{false, true, true})
}

func TestLogoutRevokesBothTokensOfThisSessionOnly(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	other := signIn(k)
	k.Post(logout, nil, testkit.Bearer(p.access)).Expect(http.StatusOK)
	pair{p.refresh, p.refresh}.rotate(k).Expect(http.StatusUnauthorized)
	doors.Equal(t, "this and the other", []bool{p.works(k), other.works(k)}, []bool{false, true})
}

func TestLateReuseEndsTheSessionAsTheft(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	other, next := signIn(k), pairOf(p.rotate(k))

	k.Advance(10 * time.Second)
	p.rotate(k).Expect(http.StatusUnauthorized)
	doors.Equal(t, "the session outlives an early reuse", next.works(k), true)

	k.Advance(time.Second)
	p.rotate(k).Is(http.StatusUnauthorized, failure("Unauthenticated."))
	next.rotate(k).Expect(http.StatusUnauthorized)
	doors.Equal(t, "this and the other", []bool{next.works(k), other.works(k)}, []bool{false, true})
	doors.Equal(t, "audited", k.Count("audit_events WHERE action = 'refresh_token_theft'"), 1)
}

func TestGraceRepeatsTheSuccessorWithinAFixedWindow(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t, "REFRESH_GRACE=30s")
	next := pairOf(p.rotate(k))
	for range 2 {
		k.Advance(15 * time.Second)
		doors.Equal(t, "a retry's tokens", pairOf(p.rotate(k)), next)
	}
	k.Advance(time.Second)
	p.rotate(k).Expect(http.StatusUnauthorized)
	doors.Equal(t, "the session outlives the window", next.works(k), false)

	p = signIn(k)
	third := pairOf(pairOf(p.rotate(k)).rotate(k))
	p.rotate(k).Expect(http.StatusUnauthorized) // its successor is spent
	doors.Equal(t, "the newest works", third.works(k), true)
}

func TestOneOfTwentyParallelRefreshesSucceeds(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	replies := doors.Together(t, k.Client, 20, func(int) doors.Call {
		return doors.Call{Path: refresh, Body: body{"refreshToken": p.refresh}, Headers: []testkit.Header{testkit.Bearer(p.access)}}
	})
	doors.Equal(t, "successes and refusals", []int{len(replies[http.StatusOK]), len(replies[http.StatusUnauthorized])}, []int{1, 19})
	next := pairOf(replies[http.StatusOK][0])
	doors.Equal(t, "the winner's tokens work", next.works(k) && pairOf(next.rotate(k)).works(k), true)
}

func TestTheDeprecatedFormWorksAndIsLogged(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	const note = "send the token without its id| prefix"

	reply := pair{p.access, "12|" + p.refresh}.rotate(k)
	next := pairOf(reply)
	logs(t, k, reply, refresh, "refresh.deprecated_format", slog.LevelWarn, body{"actor_id": 1.0, "note": note})
	logs(t, k, pair{next.access, "12|junk"}.rotate(k).Expect(http.StatusUnauthorized),
		refresh, "refresh.deprecated_format", slog.LevelWarn, body{"actor_id": nil, "note": note})
	doors.Equal(t, "events of the raw form", doors.Logged(t, k, next.rotate(k).Expect(http.StatusOK)), nil)
}

func TestTokensAreStoredUnderTheirSettableNames(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	named := func(access, refresh string) int {
		return k.Count("_tokens WHERE kind = 'access' AND name = ? OR kind = 'refresh' AND name = ?", access, refresh)
	}
	doors.Equal(t, "by default", named("auth_token", "refresh_token"), 4)

	k.Restart(testkit.Env("V1_ACCESS_TOKEN_NAME=staff", "V1_REFRESH_TOKEN_NAME=staff_refresh"))
	p.rotate(k).Expect(http.StatusOK) // a new name does not outdate old tokens
	doors.Equal(t, "by setting", named("staff", "staff_refresh"), 2)
}

func TestRefreshReadsAndGivesBothSpellings(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	reply := k.Post(refresh, body{"refresh_token": p.refresh}, testkit.Bearer(p.access))
	next := pairOf(reply)
	doors.Equal(t, "in snake case", pair{reply.Text("data.access_token"), reply.Text("data.refresh_token")}, next)
	k.Post(refresh, body{"refreshToken": next.refresh, "refresh_token": "junk"}, testkit.Bearer(next.access)).Expect(http.StatusOK)
}

func TestRefreshNeedsNoBearerOnlyBySetting(t *testing.T) {
	t.Parallel()
	k, p := withAlice(t)
	other := signIn(k)
	k.Post(refresh, body{"refreshToken": p.refresh}).Is(http.StatusUnauthorized, failure("Unauthenticated."))

	k.Restart(testkit.Env("V1_REFRESH_BEARER=optional"))
	k.Post(refresh, body{}).Is(http.StatusUnprocessableEntity, invalid("refreshToken", "The refresh token field is required."))
	for _, wrong := range []string{"junk", p.access} {
		k.Post(refresh, body{"refreshToken": wrong}).Is(http.StatusUnauthorized, failure("Unauthenticated."))
	}
	pair{other.access, p.refresh}.rotate(k).Expect(http.StatusUnauthorized) // a bearer that is sent still counts

	next := pairOf(k.Post(refresh, body{"refresh_token": p.refresh}))
	k.Post(refresh, body{"refresh_token": p.refresh}).Expect(http.StatusUnauthorized)
	doors.Equal(t, "old and new access", []bool{p.works(k), next.works(k)}, []bool{false, true})
}
